/** Counts the kernels of a statement and the bytes that it allocates, and holds fused results against unfused ones. */
import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import { configure, explain, nd, zeros, type Tensor } from "../../src/api/index.js";
import { forAll } from "../support/cases.js";
import { Choices, seeded } from "../support/random.js";
import { randomProgram } from "./random-programs.js";
import { outcomeOf, randomOperands, unfused } from "./runs.js";

const allocated = vi.hoisted(() => ({ bytes: 0 }));

// All storage comes from these two functions.
vi.mock(import("../../runtime/array/allocate.js"), async (importOriginal) => {
  const original = await importOriginal();
  const counting = (allocate) => (dtype, size) => {
    const storage = allocate(dtype, size);
    allocated.bytes += storage.byteLength;
    return storage;
  };
  return { ...original, allocate: counting(original.allocate), allocateZeros: counting(original.allocateZeros) };
});

afterEach(() => configure({ eval: true }));

const floats = (...shape: number[]) => zeros(shape, "float32");

function workOf(source: string, bindings: Record<string, Tensor>): { kernels: number; bytes: number } {
  const kernels = explain(`${source};`, bindings).statements.flatMap((own) => own.kernels);
  const before = allocated.bytes;
  nd(source, bindings);
  return { kernels: kernels.filter(({ always }) => always).length, bytes: allocated.bytes - before };
}

describe("one kernel, and no storage but the result's", () => {
  it.each([
    [
      "np.ascontiguousarray((img.transpose(2, 0, 1).astype(np.float32) / 255 - mean[:, None, None]) / std[:, None, None])",
      { img: zeros([5, 7, 3], "uint8"), mean: floats(3), std: floats(3) },
      3 * 5 * 7 * 4,
    ],
    [
      "v[1:-1, 1:-1] = a[1:-1, 1:-1] + 0.1 * (a[2:, 1:-1] + a[:-2, 1:-1] + a[1:-1, 2:] + a[1:-1, :-2] - 4 * a[1:-1, 1:-1])",
      { a: floats(9, 9), v: floats(9, 9) },
      0,
    ],
    ["table[ids] + place", { table: floats(9, 8), ids: zeros([5], "int32"), place: floats(5, 8) }, 5 * 8 * 4],
    ["y[:, :2] = x[:, :2] - x[:, 2:] / 2", { x: floats(9, 4), y: floats(9, 4) }, 0],
    ["np.sqrt((x[:, None, 0] - x[None, :, 0]) ** 2 + (x[:, None, 1] - x[None, :, 1]) ** 2)", { x: floats(9, 2) }, 324],
    ["np.sqrt(((x[:, None] - x[None]) ** 2).sum(-1))", { x: floats(9, 5) }, 9 * 9 * 4],
    ["d = x - 1; e = d * d; (e + d).sum(0)", { x: floats(9, 5) }, 5 * 4],
    ["np.pad(np.flip(x), 1, 'reflect').T * 2", { x: floats(3, 4) }, 5 * 6 * 4],
    ["y[:, :2] = y[:, 2:]", { y: floats(9, 4) }, 0],
    ["y[y < 0] = 0", { y: floats(9, 4) }, 0],
    ["y[m] *= x[m] + 1", { y: floats(9, 4), x: floats(9, 4), m: zeros([9, 4], "bool") }, 0],
    ["y[y[:, 0] > 0, 0] -= 1", { y: floats(9, 4) }, 0],
    ["y *= y + 1", { y: floats(9, 4) }, 0],
    ["np.add.at(y, ids, x * 2)", { y: floats(9), ids: zeros([5], "int32"), x: floats(5) }, 0],
  ])("%s", (source, bindings, bytes) => {
    expect(workOf(source, bindings)).toEqual({ kernels: 1, bytes });
  });
});

it.each([
  ["x.T[::-1, None].swapaxes(0, 1)", 0, 0],
  // The labels are costly, and each is used for three colours.
  ["colours[x.argmax(0)]", 2, 4 * 8 + 4 * 3 * 4],
  ["x - x.mean(0)", 2, 4 * 4 + 9 * 4 * 4],
  ["e = np.exp(x); e / e.sum(1, keepdims=True)", 3, 2 * 9 * 4 * 4 + 9 * 4],
  // The second kernel, which copies back, runs only because these two views do overlap.
  ["x[1:] = x[:-1] * 2", 1, 8 * 4 * 4],
])("%s takes %i kernels and %i bytes", (source, kernels, bytes) => {
  expect(workOf(source, { x: floats(9, 4), colours: floats(9, 3) })).toEqual({ kernels, bytes });
});

it.each([true, false])("gives what one operation at a time gives, with eval: %s", { timeout: 120_000 }, (mayEval) => {
  configure({ eval: mayEval });
  let values = 0;
  const programs = fc.noBias(fc.gen()).map((draw) => randomProgram(new Choices((count) => draw(fc.nat, count - 1))));
  forAll(fc.tuple(programs, fc.nat()), 200, ([program, seed]) => {
    // A text is compiled once, so the interpreter gets one with a space more. Each run after the first finds the
    // program compiled, unless a dtype or a branch differs.
    for (const n of [2, 3, 5]) {
      const operands = randomOperands(seeded(seed + n), n);
      const expected = outcomeOf(operands, (bindings) => unfused(program, bindings));
      const actual = outcomeOf(operands, (bindings) => nd(program.source + (mayEval ? "" : " "), bindings));
      // The steps of a statement that fails may be half done, where the statement itself is not.
      if (typeof expected.result === "string") expect(actual.result, program.source).toBeTypeOf("string");
      else expect(actual, program.source).toEqual(expected);
      values += Number(typeof expected.result !== "string");
    }
  });
  expect(values).toBeGreaterThan(400);
});
