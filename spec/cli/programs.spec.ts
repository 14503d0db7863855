import { closeSync, existsSync, ftruncateSync, openSync, readFileSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { explain, tensor } from "../../src/api/index.js";
import { decodeNpy, decodeNpz, encodeNpy } from "../../src/io/npy.js";
import { encodeHeader } from "../../src/io/npy/header.js";
import { project } from "../support/project.js";
import { ndidx } from "./support.js";

const withArgs = (args) => args.flatMap((arg) => ["-a", arg]);
const run = (source, ...args) => ndidx(["run", source, ...withArgs(args)]);
const json = async (source, ...args) => JSON.parse((await ndidx(["run", source, "--json", ...withArgs(args)])).stdout);
const membersOf = (bytes) =>
  Object.fromEntries(Object.entries(decodeNpz(bytes)).map(([name, t]) => [name, t.toArray()]));

describe("run", () => {
  it("takes a program from a file or from standard input", async () => {
    const source = "\uFEFF# rows\r\nm = a.max(1)\r\nm * 2\r\n";
    const path = join(project({ "p.py": source }), "p.py");
    const fromFile = await ndidx(["run", "-f", path, "-a", "a=[[1,2],[4,3]]"]);
    expect(fromFile.stdout).toBe("tensor([4, 8])\n");
    expect(await ndidx(["run", "-f", "-", "-a", "a=[[1,2],[4,3]]"], [Buffer.from(source)])).toEqual(fromFile);
  });

  it("keeps a lone subscript's meaning, also from a file", async () => {
    const path = join(project({ "p.py": "a[(i + i) // 100]\n" }), "p.py");
    const args = ["-a", "a=[5,6,7]", "-a", 'i={"dtype":"int8","shape":[1],"values":[100]}'];
    expect((await ndidx(["run", "-f", path, ...args])).stdout).toBe("tensor([7], dtype=int32)\n");
  });

  it.each([
    ["[1,2]", "2", "int64"],
    ["[1,2]", "2.0", "float64"],
    ["[1.0,2]", "2", "float64"],
    ["[true]", "true", "bool"],
    ["uint8[2]", "2", "uint8"],
    ["uint8[2]", "2e0", "float64"],
  ])("takes %s times %s as Python does", async (a, k, dtype) => {
    expect((await json("a * k", `a=${a}`, `k=${k}`)).dtype).toBe(dtype);
  });

  it("reads a table as floats if it is written so", async () => {
    const folder = project({ "whole.csv": "1,2\n3,4\n", "floats.csv": "1.0,2.0\n3.0,4.0\n" });
    expect(await json("a.dtype, b.dtype", `a=${folder}/whole.csv`, `b=${folder}/floats.csv`)).toEqual([
      "int64",
      "float64",
    ]);
  });

  it.each([
    ["a.shape", "(2,)"],
    [
      "k = 1; [k, 2.0, -0.0, 1e300 * 1e300, 2 ** 70, True, None, a.dtype]",
      "[1, 2.0, -0.0, inf, 1180591620717411303424, True, None, int64]",
    ],
    [
      "1e15, 1e16, -1e-4, 1.5e-5, 1e-100, -np.inf, np.nan",
      "(1000000000000000.0, 1e+16, -0.0001, 1.5e-05, 1e-100, -inf, nan)",
    ],
    ["2j, 1 + 2j, 0.5 - 1e20j, -1j", "(2j, (1+2j), (0.5-1e+20j), (-0-1j))"],
    ["a, {'n': len(a)}", "0: tensor([1, 2])\n1: n: 2"],
  ])("prints %s", async (source, text) => {
    expect((await run(source, "a=[1,2]")).stdout).toBe(`${text}\n`);
  });

  it.each([
    [
      "{'x': a, '__proto__': a.shape, 'in': (a, 1)}",
      JSON.parse('{"x":[1,2],"__proto__":[2],"in/arr_0":[1,2],"in/arr_1":1}'),
    ],
    ["a[::-1], a.sum()", { arr_0: [2, 1], arr_1: 3 }],
    ["a[0] = 7", { a: [7, 2] }],
    ["a[0] = b[1]; c = b.reshape(-1); c += 1", { b: [2, 3], a: [2, 2] }],
  ])("saves %s as .npz", async (source, members) => {
    const path = join(project({}), "out.npz");
    await ndidx(["run", source, "-a", "a=[1,2]", "-a", "b=[1,2]", "-o", path]);
    const numbers = JSON.stringify(membersOf(readFileSync(path)), (_, x) => (typeof x === "bigint" ? Number(x) : x));
    expect(numbers).toBe(JSON.stringify(members));
  });

  it("gives what a program wrote, and leaves its input file as it was", async () => {
    const folder = project({});
    const [input, output, bytes] = [join(folder, "a.npy"), join(folder, "b.npy"), encodeNpy(tensor([1, -2, 3]))];
    writeFileSync(input, bytes);
    await ndidx(["run", "a[a < 0] = 0", "-a", `a=${input}`, "-o", output]);
    expect(decodeNpy(readFileSync(output)).toArray()).toEqual([1, 0, 3]);
    expect(readFileSync(input).equals(bytes)).toBe(true);
  });

  it.each([
    ["a, a", "out.npy", /a tuple, and not one array/],
    ["{'x': None}", "out.npz", /x is None/],
    ["{'x': (a,), 'x/arr_0': a}", "out.npz", /two arrays would be named x\/arr_0/],
    ["b = a + 1", "out.npy", /no value/],
    ["np.s_[1:]", "out.json", /neither printed nor saved/],
    ["b = a\nb + c", "out.npy", /line 2: the name c is not defined.*--arg "c=/s],
    ["a[0] = 1\na[9] = 1", "out.npy", /line 2: index 9 is out of bounds/],
  ])("refuses %j, and writes no %s", async (source, name, message) => {
    const path = join(project({}), name);
    const { code, stderr } = await ndidx(["run", source, "-a", "a=[1,2]", "-o", path]);
    expect([code, existsSync(path)]).toEqual([1, false]);
    expect(stderr).toMatch(message);
  });

  it("computes on rows of files that are too large to be read whole", async () => {
    const [path, header] = [join(project({}), "large.npy"), encodeHeader("|u1", [5e6, 4000])];
    const file = openSync(path, "w");
    writeSync(file, header);
    ftruncateSync(file, header.length + 2e10);
    writeSync(file, Uint8Array.of(1, 2), 0, 2, header.length + 2e10 - 2);
    closeSync(file);
    const source = "rows = a[-2:] * 3\nrows[0, 0] = b[-1, -1]\nrows.sum(1) if a[-1].any() else None";
    expect((await json(source, `a=${path}`, `b=${path}`)).values).toEqual([2, 9]);
  });
});

describe("explain", () => {
  const args = ["x[1:] - x.mean(0)", "-a", "x=float32[8,3]"];

  it("prints what the manual shows", async () => {
    const page = readFileSync(new URL("../../docs/cli.md", import.meta.url), "utf8");
    expect(page).toContain(`"x=float32[8,3]"\n${(await ndidx(["explain", ...args])).stdout}\`\`\``);
  });

  it("prints the library's description as JSON", async () => {
    const { stdout } = await ndidx(["explain", ...args, "--json"]);
    expect(JSON.parse(stdout)).toEqual(explain(args[0], { x: "float32[8,3]" }));
  });

  it("emits the shaders of a program", async () => {
    const { stdout } = await ndidx(["explain", "x - x.max(0)", "-a", "x=float32[?,3]", "--emit", "wgsl"]);
    expect(stdout).toMatch(/-- scatter 0 --.*-- fill 1 --.*subtract32/s);
  });

  it("says so if a program has no plan to emit", async () => {
    expect((await ndidx(["explain", "x + 1", "-a", "x=int8[2]", "--emit", "plan"])).stdout).toBe("no subscripts\n");
  });

  it.each([
    ["ast", /binary -/],
    ["plan", /StridedSlice begin=\[1\]/],
    ["lowered", /x\[1 \+ i0, i1\]/],
    ["optimized", /x\.data\[/],
    ["js", /operands\[0\] is x\n.*function run/s],
  ])("emits %s", async (stage, text) => {
    expect((await ndidx(["explain", ...args, "--emit", stage])).stdout).toMatch(text);
  });
});

it("compile writes a program's module and declarations", async () => {
  const folder = project({ "p.py": "y = x * k\nreturn {'y': y, 'n': len(y)}\n" });
  await ndidx(["compile", "-f", join(folder, "p.py"), "-a", "x=int8[?]", "-a", "k=2.0", "-o", join(folder, "p.js")]);
  expect(readFileSync(join(folder, "p.js"), "utf8")).toContain("export default defineProgram(");
  expect(readFileSync(join(folder, "p.d.ts"), "utf8")).toContain('{ "y": Strided<"float64">; "n": number | bigint }');
});

it.each([
  [["run"], /missing required argument/],
  [["compile"], /missing required argument/],
  [["run", "lib/boxes.py"], /put -f before it/],
  [["run", "a + 1", "-f", "p.py"], /not both/],
  [["run", "-f", "-", "-a", "a=-"], /cannot hold both/],
  [["run", "a + 1", "--bounds", "clip"], /--bounds is for a lone subscript/],
  [["run", "a + 1", "--fill", "0"], /--fill is for a lone subscript/],
  [["explain", "a + 1", "--emit", "map"], /--emit map is for a lone subscript/],
  [["explain", "a + 1", "--op", "add"], /--op is for a lone subscript/],
  [["compile", "a + 1", "--op", "add"], /--op is for a lone subscript/],
])("%j is bad usage", async (args, message) => {
  const { code, stderr } = await ndidx(args);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});
