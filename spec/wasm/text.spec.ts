/** `explain --emit wat`, held against an assembler that someone else wrote. */
import { compile as assemble } from "watr";
import { describe, expect, it } from "vitest";
import { compileProgram } from "../../src/aot/program.js";
import { parseType } from "../../src/api/type-text.js";
import { opcodeTable } from "../../src/codegen/wasm/opcodes.js";
import { ndidx } from "../cli/support.js";
import { INTEGER_DTYPES } from "../support/operands.js";

async function watOf(source, types) {
  const operands = Object.entries(types).flatMap(([name, type]) => ["-a", `${name}=${type}`]);
  const { stdout, stderr } = await ndidx(["explain", source, ...operands, "--emit", "wat"]);
  expect(stderr).toBe("");
  return stdout;
}

const LONG = "[100000]";
const pairOf = (dtype) => ({ a: dtype + LONG, b: dtype + LONG });

const ON_ALL =
  "(a < b) ^ (a <= b) ^ (a > b) ^ (a >= b) ^ (a == b) ^ (a != b), np.minimum(a + b, a * b) - np.maximum(abs(a), b)";

const KERNELS = [
  ...INTEGER_DTYPES.map((dtype) => [
    `${ON_ALL}, (a << 3 | b >> 2) // (a & ~b), a.astype(np.float32) + a * 0.5, a.astype(np.int64) + 1`,
    pairOf(dtype),
  ]),
  ...["float32", "float64"].map((dtype) => [
    `${ON_ALL}, np.sqrt(np.floor(a) / np.ceil(b)) + np.trunc(a) * np.rint(b), np.exp(a), a.astype(np.int32), a.astype(np.uint8), a.astype(np.float64) + a.astype(np.float32)`,
    pairOf(dtype),
  ]),
  ...["uint8", "int16", "float32", "float64"].map((dtype) => [
    "a[i] = b[i]; a[a > b], b.argmax()",
    { ...pairOf(dtype), i: `int32${LONG}` },
  ]),
  ["a[m] * 2, a.sum(), a.T.copy()", { a: "float32[1000,1000]", m: "bool[1000]" }],
  ["a[i[~m]] = 1", { a: `float32${LONG}`, i: `int32${LONG}`, m: `bool${LONG}` }],
  ["a[i]", { a: "float32[1000]", i: `int64${LONG}` }],
];

it("assembles to the bytes that a compiled module holds, over kernels that use every instruction", async () => {
  const used = new Set();
  for (const [source, types] of KERNELS) {
    const parsed = Object.fromEntries(Object.entries(types).map(([name, type]) => [name, parseType(type)]));
    const { code } = compileProgram(source, parsed);
    const texts = (await watOf(source, types)).match(/^\(module$.*?^\)$/gms);
    for (const text of texts) {
      const bytes = assemble(text);
      expect(WebAssembly.validate(bytes), text).toBe(true);
      expect(code.includes(`"${Buffer.from(bytes).toString("hex")}"`), text).toBe(true);
      for (const [, name] of text.matchAll(/\(([\w.]+)/g)) used.add(name);
    }
  }
  expect([...opcodeTable().keys()].filter((name) => !used.has(name))).toEqual([]);
});

describe("a kernel has", () => {
  /** The first innermost loop of a module, which takes whole blocks. A mask's or a check's module comes before. */
  async function hotLoopOf(source, types, modulesBefore = 0) {
    const text = (await watOf(source, types)).split("(module")[1 + modulesBefore];
    return /^( +)\(loop\n((?:\1 (?!.*\(loop).*\n)+)\1\)$/m.exec(text)[2];
  }

  it("plain loads and stores for a stride of 1", async () => {
    const loop = await hotLoopOf("a + b", pairOf("float32"));
    expect(loop).toMatch(/v128\.store .*f32x4\.add .*v128\.load /);
    expect(loop).not.toMatch(/shuffle|swizzle|_lane/);
  });

  it.each(["a[::2] * 2", "a[::3] * 2", "a[::-1] * 2"])("shuffles for the small stride of %s", async (source) => {
    const loop = await hotLoopOf(source, { a: `float32${LONG}` });
    expect(loop).toContain("i8x16.shuffle");
    expect(loop).not.toMatch(/store\d+_lane/);
  });

  it("lanes for a lookup", async () => {
    expect(await hotLoopOf("a[i] * 2", { a: "float32[100]", i: `int32${LONG}` }, 1)).toContain("v128.load32_lane");
  });

  it("a swizzle from a table for a compaction", async () => {
    const loop = await hotLoopOf("a[m] * 2", { a: `float32${LONG}`, m: `bool${LONG}` }, 1);
    expect(loop).toMatch(/i8x16\.swizzle .*v128\.load offset=8192.*i32\.popcnt/s);
  });

  it("whole vectors of planes that become pixels, and a short cast of what is clipped", async () => {
    const source = "np.clip(a.transpose(1, 2, 0), 0, 255).astype(np.uint8)";
    expect(await hotLoopOf(source, { a: "float32[3,400,300]" })).not.toMatch(/_lane|nearest/);
  });

  it("a block copy for long rows", async () => {
    expect(await watOf("a[:, 1:].copy()", { a: "float32[1000,1000]" })).toContain("memory.copy");
  });

  it("interleaves for a transpose", async () => {
    const loop = await hotLoopOf("a.T.copy()", { a: "float32[1000,1000]" });
    expect(loop).toContain("i8x16.shuffle 0 1 2 3 16 17 18 19 4 5 6 7 20 21 22 23");
    expect(loop).toContain("i8x16.shuffle 8 9 10 11 24 25 26 27 12 13 14 15 28 29 30 31");
    expect(loop).not.toContain("_lane");
  });
});

it("says so if no kernel runs as WebAssembly", async () => {
  expect(await watOf("np.tan(a)", { a: `float32${LONG}` })).toBe(";; No kernel of this runs as WebAssembly.\n");
});
