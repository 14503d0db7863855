// Whole processes, on the built package.
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { describe, expect, it } from "vitest";
import { latestCheckpoint, load } from "../../src/io/node.js";
import { scratch } from "./support.js";

const options = { cwd: resolve(import.meta.dirname, "../.."), encoding: "utf8" } as const;

/** Saves 32 MB of the step's number. With "die", it kills itself once a part of them is on the disk. */
const SCRIPT = `
  import { statSync } from "node:fs";
  import { Saver } from "ndidx/node";
  const [folder, name, step, die] = process.argv.slice(1);
  const w = new Uint8Array(2 ** 25).fill(Number(step));
  (function watch() {
    if (!die) return;
    if (statSync(folder + "/.m.checkpoints.tmp", { throwIfNoEntry: false })?.size > 1000) process.kill(process.pid, "SIGKILL");
    setImmediate(watch).unref();
  })();
  await new Saver({ w }, { maxToKeep: 1 }).save(folder + "/m", { globalStep: Number(name) }).catch((e) => console.log(e.code, e.message));
`;

function saving(args: string[], setup = "") {
  const command = [process.execPath, "--input-type=module", "-e", SCRIPT, ...args];
  return spawnSync("sh", ["-c", `${setup} exec "$@"`, "sh", ...command], options);
}

async function lastValue(folder: string) {
  return (await load(await latestCheckpoint(folder))).w.data.at(-1);
}

describe.each([
  ["over the previous file", "1"],
  ["beside it", "2"],
])("a save %s", (_, name) => {
  it("leaves the previous checkpoint whole when the process is killed, and the next one tidies up", async () => {
    const folder = scratch()();
    saving([folder, "1", "1"]);
    expect(saving([folder, name, "2", "die"]).signal).toBe("SIGKILL");
    expect(readdirSync(folder)).toContain(".m.checkpoints.tmp");
    expect(await lastValue(folder)).toBe(1);
    saving([folder, "3", "3"]);
    expect(readdirSync(folder)).toEqual(["m-3.npz", "m.checkpoints.json"]);
  }, 30_000);

  it("leaves it whole when there is no more room", async () => {
    const folder = scratch()();
    saving([folder, "1", "1"]);
    expect(saving([folder, name, "2"], "ulimit -f 1000;").stdout).toMatch(/^file cannot write .*npz: file too large/);
    expect([readdirSync(folder), await lastValue(folder)]).toEqual([["m-1.npz", "m.checkpoints.json"], 1]);
  }, 30_000);
});

// Each row that was built would take 16 bytes or more of a heap that has room for little but the text.
it.each([
  ["a.json", (rows) => `[${"[],".repeat(rows)}]`, "[4000000,0]"],
  ["a.json", (rows) => `[${"[1],".repeat(rows)}]`, "[4000000,1]"],
  ["a.json", (rows) => `{"values":[${"[],".repeat(rows)}],"dtype":"int8","shape":[${rows},0]}`, "[4000000,0]"],
  ["a.json", (rows) => `{"other":[${"{},".repeat(rows)}]}`, "file"],
  ["a.json", (rows) => `[{"re":[${"[],".repeat(rows)}]}]`, "value"],
  ["a.csv", (rows) => `1,2${"\n".repeat(rows)}`, "[1,2]"],
])("millions of rows in %s cost no heap: %#", (name, make, expected) => {
  const path = scratch()(name);
  writeFileSync(path, make(4_000_000));
  const script = `import { load } from "ndidx/node";
    console.log(await load(process.argv[1]).then((t) => JSON.stringify(t.shape), (error) => error.code));`;
  const args = ["--max-old-space-size=48", "--input-type=module", "-e", script, path];
  expect(execFileSync(process.execPath, args, options)).toBe(`${expected}\n`);
});

it("the embedding example learns, and a resumed run ends where an unbroken one does", () => {
  const at = scratch();
  const train = (folder: string, steps: string) =>
    execFileSync(process.execPath, ["examples/train-embedding.mjs", at(folder), steps], options);
  const losses = [...train("unbroken", "200").matchAll(/loss (\S+),/g)].map(([, loss]) => Number(loss));
  expect(losses.at(-1)).toBeLessThan(losses[0] / 10);
  train("broken", "70");
  expect(train("broken", "200")).toMatch(/^resumed from .*model-70\.npz\nstep 100/);
  expect(readFileSync(at("broken/model-200.npz")).equals(readFileSync(at("unbroken/model-200.npz")))).toBe(true);
}, 30_000);
