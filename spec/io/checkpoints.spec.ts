import * as fs from "node:fs";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { arange, tensor, zeros } from "../../src/api/index.js";
import { latestCheckpoint, load, restore, save, Saver } from "../../src/io/node.js";
import { Variable } from "../../src/tf/index.js";
import { fixturePath, refusal, scratch } from "./support.js";

const archives = (folder: string) => fs.readdirSync(folder).filter((name) => name.endsWith(".npz"));

describe("load and save", () => {
  it.each(["a.npy", "a.json", "a"])("keep a tensor in %s", async (name) => {
    const path = scratch()(name);
    await save(path, arange(3).idx`[::-1]`);
    expect((await load(path)).toArray()).toEqual([2, 1, 0]);
  });

  it("hold the values as they were at the call, and the last call wins", async () => {
    const path = scratch()("a.npz");
    const [v, t] = [new Variable([1, 2]), arange(2)];
    const saves = [save(path, { large: zeros([1e6]) }), save(path, { v, t }, { compressed: true })];
    v.assign([0, 0]);
    t.at`[:]`.assign(9);
    await Promise.all(saves);
    expect(Object.values(await load(path)).map((each) => each.toArray())).toEqual([
      [1, 2],
      [0, 1],
    ]);
  });

  it("refuse a record as .npy", async () => {
    await expect(save(scratch()("a.npy"), { a: 1 })).rejects.toThrow(refusal("value", /use \.npz/));
  });

  it("await a variable on a device, and free its snapshot", async () => {
    const path = scratch()("a.npz");
    const [dispose, assign] = [vi.fn(), vi.fn(async () => undefined)];
    const v = { shape: [2], dtype: "int32", assign, readValue: async () => ({ read: async () => arange(2), dispose }) };
    await save(path, { v });
    await restore(path, { v });
    expect([dispose.mock.calls.length, assign.mock.calls[0][0].toArray()]).toEqual([1, [0, 1]]);
  });
});

describe("restore", () => {
  it("fills a subset, of variables and views, and reads no other member", async () => {
    const grid = zeros([2, 2, 3, 4], "int16");
    await restore(fixturePath("pickled.npz"), { grid: grid.idx`[1]` });
    expect(grid.idx`[:, 1, 2, 3]`.toArray()).toEqual([0, 23]);
  });

  it("reshapes in C order if asked", async () => {
    const fortran = new Variable(zeros([24], "int16"));
    await restore(fixturePath("stored.npz"), { fortran }, { reshape: true });
    expect(fortran.readValue().toArray()).toEqual(arange(24).toArray());
  });

  it.each([
    [{ gird: zeros([1]) }, "file", /no member "gird": its members are "grid", "fortran"/],
    [{ grid: zeros([24], "int16") }, "broadcast", /int16\[2, 3, 4\].*int16\[24\].*reshape/],
    [{ grid: zeros([2, 3, 4]) }, "value", /int16.*float64/],
    [{ grid: [1] }, "value", /not a variable/],
  ])("changes nothing if one does not fit: %#", async (others, code, message) => {
    const scalar = new Variable(7);
    await expect(restore(fixturePath("stored.npz"), { scalar, ...others })).rejects.toThrow(refusal(code, message));
    expect(scalar.readValue().item()).toBe(7);
  });

  it("changes nothing if a later member is damaged", async () => {
    const path = scratch()("a.npz");
    await save(path, { a: tensor(1), b: Buffer.from("whole") });
    fs.writeFileSync(path, fs.readFileSync(path, "latin1").replace("whole", "holey"), "latin1");
    const a = new Variable(7);
    await expect(restore(path, { a, b: zeros([5], "uint8") })).rejects.toThrow(refusal("file", /a\.npz: .*checksum/));
    expect(a.readValue().item()).toBe(7);
  });
});

describe("Saver", () => {
  const w = () => new Variable([0, 0], { name: "w", dtype: "float32" });

  it("keeps the last few across a restart, and deletes only its own", async () => {
    const at = scratch();
    fs.writeFileSync(at("m-0.npz"), "a stranger's");
    await new Saver([w()]).save(at("best"), { globalStep: 1 });
    const first = new Saver([w()], { maxToKeep: 2 });
    await Promise.all([8, 9, 9, 10].map((globalStep) => first.save(at("m"), { globalStep })));
    const second = new Saver([w()], { maxToKeep: 2 });
    await second.restore(await latestCheckpoint(at()));
    expect(second.lastCheckpoints).toEqual([at("m-9.npz"), at("m-10.npz")]);
    expect(await second.save(at("m"), { globalStep: new Variable(11n) })).toBe(at("m-11.npz"));
    expect(archives(at())).toEqual(["best-1.npz", "m-0.npz", "m-10.npz", "m-11.npz"]);
    fs.rmSync(at("m-11.npz"));
    expect(await latestCheckpoint(at())).toBe(at("m-10.npz"));
  });

  it("keeps one in so many hours for good", async () => {
    const at = scratch();
    const now = vi.spyOn(Date, "now");
    onTestFinished(() => now.mockRestore());
    for (let hour = 0; hour < 8; hour++) {
      now.mockReturnValue(hour * 3_600_000);
      await new Saver([w()], { maxToKeep: 1, keepEveryHours: 3 }).save(at("m"), { globalStep: hour });
    }
    expect(archives(at())).toEqual(["m-3.npz", "m-6.npz", "m-7.npz"]);
  });

  it("makes the folder, in which there is no checkpoint until then", async () => {
    const at = scratch();
    expect(await latestCheckpoint(at("new"))).toBe(null);
    await new Saver({ w: w() }).save(at("new/m"));
    expect(await latestCheckpoint(at("new"))).toBe(at("new/m.npz"));
  });

  it.each([
    ["{", /not a list/],
    ['{"version":2}', /later release/],
    ['{"version":1,"keptAt":0,"checkpoints":[{"step":"/../x","savedAt":0}]}', /not a list/],
  ])("refuses the list %s, and writes nothing", async (text, message) => {
    const at = scratch();
    fs.writeFileSync(at("m.checkpoints.json"), text);
    await expect(new Saver([w()]).save(at("m"))).rejects.toThrow(refusal("file", message));
    expect(archives(at())).toEqual([]);
  });

  it("refuses a name twice, a bad count and a bad step", async () => {
    expect(() => new Saver([w(), w()])).toThrow(refusal("value", /two variables/));
    expect(() => new Saver([w()], { maxToKeep: -1 })).toThrow(refusal("value", /maxToKeep/));
    await expect(new Saver([w()]).save(scratch()("m"), { globalStep: 0.5 })).rejects.toThrow(refusal("value", /0\.5/));
  });

  // The fixture stands for users' folders. It is never made anew: another version gets another folder.
  it("resumes from a folder of format version 1", async () => {
    const at = scratch();
    fs.cpSync(new URL("fixtures/checkpoints-1", import.meta.url), at(), { recursive: true });
    const variable = w();
    const saver = new Saver([variable], { maxToKeep: 2 });
    await saver.restore(await latestCheckpoint(at()));
    expect(variable.readValue().toArray()).toEqual([20, 0.5]);
    await saver.save(at("model"), { globalStep: 30 });
    expect(archives(at())).toEqual(["model-20.npz", "model-30.npz"]);
  });
});
