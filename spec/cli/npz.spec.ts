import { describe, expect, it } from "vitest";
import { load } from "../../src/io/node.js";
import { fixture, fixturePath, scratch } from "../io/support.js";
import { ndidx } from "./support.js";

const archive = fixturePath("deflated.npz");

describe("an archive in the command", () => {
  it.each([
    [`${archive}:grid`, 23],
    [`${archive}:a:b.npy`, 3],
    [fixturePath("archive.npz"), 23],
    ["-", 23],
  ])("is read from %s", async (arg, last) => {
    const expression = last === 3 ? "a[...]" : "a[1, 2, 3]";
    const { stdout } = await ndidx(["run", expression, "--arg", `a=${arg}`, "--json"], [fixture("archive.npz")]);
    expect(JSON.parse(stdout).values).toBe(last);
  });

  it("is explained by a member's header", async () => {
    expect((await ndidx(["explain", "a[0]", "--arg", `a=${archive}:grid`])).stdout).toMatch(/result: int16\[3, 4\]/);
  });

  it.each([archive, `${archive}:gird`])("lists its members for %s", async (arg) => {
    const { code, stderr } = await ndidx(["run", "a[0]", "--arg", `a=${arg}`]);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/deflated\.npz: .*members are "grid", "fortran"/)]);
  });

  it("is written with the name that np.savez gives, and no other", async () => {
    const path = scratch()("out.NPZ");
    const run = (output: string) => ndidx(["run", "a[::-1]", "--arg", "a=[1,2]", "-o", output]);
    await run(path);
    expect((await load(path)).arr_0.toArray()).toEqual([2, 1]);
    expect((await run(`${path}:b`)).code).toBe(2);
  });
});
