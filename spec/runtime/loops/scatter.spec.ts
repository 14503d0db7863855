import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { DTYPES, type DType, type TypedArray } from "../../../runtime/array/dtypes.js";
import { denseStrides, sizeOf } from "../../../runtime/array/layout.js";
import { scatter } from "./entries.js";
import type { Loop, UpdateOp } from "../../../runtime/loops/types.js";
import {
  anyLayoutOf,
  anyLength,
  anyShape,
  anyTruthsOf,
  bytesOf,
  maskFrom,
  noise,
  positionsOf,
  randomFrom,
  SEED,
  stepsOf,
  sums,
  viewOf,
  type Layout,
} from "./cases.js";

type Job = readonly [DType, UpdateOp];
const jobsOf = (dtypes: DType[], ops: UpdateOp[]) => dtypes.flatMap((dtype) => ops.map((op): Job => [dtype, op]));

const VECTOR_JOBS = [
  ...jobsOf(["float32", "float64"], ["set", "add", "sub", "mul", "div", "min", "max"]),
  ...jobsOf(["int16", "uint16", "int32", "uint32"], ["set", "add", "sub", "mul", "min", "max"]),
  ...jobsOf(["int8", "uint8"], ["set", "add", "sub", "min", "max"]),
  ...jobsOf(["int64", "uint64"], ["set", "add", "sub", "mul"]),
  ...jobsOf(["bool", "float16", "complex64", "complex128"], ["set"]),
];
const POINT_JOBS = [
  ...jobsOf(["float32", "float64", "int32"], ["set", "add", "sub", "min", "max"]),
  ...jobsOf(["uint32", "int64", "uint64"], ["set", "add", "sub"]),
  ...jobsOf(["int8", "uint8", "int16", "uint16"], ["add"]),
  ...jobsOf(["complex64"], ["set"]),
];

// These serve bigints too, and storing the result wraps or rounds it.
const OPS: Record<UpdateOp, (x: number, y: number) => number> = {
  set: (_, y) => y,
  add: (x, y) => x + y,
  sub: (x, y) => x - y,
  mul: (x, y) => x * y,
  div: (x, y) => x / y,
  min: (x, y) => (typeof x === "bigint" ? (x < y ? x : y) : Math.min(x, y)),
  max: (x, y) => (typeof x === "bigint" ? (x > y ? x : y) : Math.max(x, y)),
};

/** Integers of any bits, or floats of like size, whose sums depend on their order, with a few special ones. */
function elements(dtype: DType, length: number, seed: number): TypedArray {
  const data = noise(dtype, length + seed).subarray(seed * DTYPES[dtype].lanes);
  const random = randomFrom(length + seed);
  if (data instanceof Float32Array || data instanceof Float64Array) {
    data.forEach((_, k) => (data[k] = [NaN, Infinity, 0, -0][Math.floor(random() * 400)] ?? random() * 4 - 2));
  }
  return data;
}

/** Holds all of the storage to the plain loop's result. */
function expectScatter(
  [dtype, op]: Job,
  length: number,
  offset: number,
  loops: Loop[],
  positions: number[],
  layout: Layout,
) {
  const { lanes, kind } = DTYPES[dtype];
  const data = elements(dtype, length + 3, 1);
  const values = elements(dtype, layout.length, 2);
  const expected = data.slice() as Float64Array;
  const combine = op === "mul" && dtype.endsWith("int32") ? Math.imul : OPS[op];
  positionsOf(layout).forEach((from, k) => {
    for (let lane = 0; lane < lanes; lane++) {
      const at = positions[k] * lanes + lane;
      expected[at] = combine(expected[at], values[from * lanes + lane] as number);
    }
  });
  const target = { data, dtype, shape: [], strides: [], offset: 0 };
  expect(scatter(op, target, offset, loops, { ...layout, data: values, dtype })).toBe(true);
  if (kind === "float") expect(expected.findIndex((x, k) => !Object.is(x, data[k]))).toBe(-1);
  else expect(bytesOf(data).equals(bytesOf(expected))).toBe(true);
}

const constant = (shape: number[]): Layout => ({ shape, strides: shape.map(() => 0), offset: 1, length: 2 });
const dense = (shape: number[]): Layout => ({
  shape,
  strides: denseStrides(shape),
  offset: 1,
  length: sizeOf(shape) + 1,
});
const anyModestShape = anyShape.filter((shape) => sizeOf(shape) < 20_000);
const anyValueOf = (shape: number[]) => fc.oneof(anyLayoutOf(shape), fc.constantFrom(constant(shape), dense(shape)));
const runsOf = ([dtype, op]: Job) => ({
  seed: SEED + VECTOR_JOBS.findIndex((job) => job[0] === dtype && job[1] === op),
  numRuns: 8,
});

describe("scatter", { timeout: 60_000 }, () => {
  it.each(VECTOR_JOBS)("takes one %s through a mask by %s", (...job) => {
    const masks = anyModestShape.chain((shape) => anyTruthsOf(shape).map((truths) => ({ shape, truths })));
    fc.assert(
      fc.property(masks, fc.nat(5), ({ shape, truths }, offset) => {
        const mask = maskFrom(shape, truths);
        fc.pre(mask.count * 16 >= truths.length * DTYPES[job[0]].bytes);
        const positions = truths.flatMap((truth, k) => (truth ? [offset + k] : []));
        const loops: Loop[] = [{ kind: "masked", mask, strides: denseStrides(shape) }];
        expectScatter(job, offset + truths.length, offset, loops, positions, constant([mask.count]));
      }),
      runsOf(job),
    );
  });

  it.each(VECTOR_JOBS)("updates rows of %s by %s, repeated ones in order", (...job) => {
    const values = fc
      .tuple(
        fc.integer({ min: 1, max: 6 }),
        anyLength.filter((size) => size >= 128),
      )
      .chain(anyValueOf);
    fc.assert(
      fc.property(values, fc.nat(2), fc.nat(2), (value, kind, gap) => {
        const [rows, size] = value.shape;
        const pitch = size + gap;
        const steps = stepsOf(rows, pitch);
        const picked = steps.map((_, k) => steps[(k * k) % rows]);
        const outer: Loop[] = [
          { kind: "table", offsets: Int32Array.from(picked) },
          { kind: "strided", size: rows, stride: pitch },
          { kind: "masked", mask: maskFrom([rows + 1], [...steps.map(() => true), false]), strides: [pitch] },
        ];
        const positions = sums(1, [kind ? steps : picked, stepsOf(size, 1)]);
        expectScatter(job, rows * pitch, 1, [outer[kind], { kind: "strided", size, stride: 1 }], positions, value);
      }),
      runsOf(job),
    );
  });

  it.each(POINT_JOBS)("updates points of %s by %s, repeated ones in order", (...job) => {
    const layouts = anyModestShape
      .filter((shape) => sizeOf(shape) > 40)
      .chain((shape) => fc.tuple(anyValueOf(shape), anyLayoutOf(shape), anyLayoutOf(shape)));
    const indexType = fc.constantFrom<DType>("int32", "int64", "uint32");
    fc.assert(
      fc.property(
        layouts,
        indexType,
        fc.constantFrom(3, -3),
        fc.constantFrom(1, 2),
        ([value, ...pair], type, pitch, rank) => {
          const rows = Math.floor(sizeOf(value.shape) / 4);
          const random = randomFrom(rows);
          const axes = [
            { size: rows, stride: pitch },
            { size: 3, stride: 1 },
          ];
          const offset = pitch < 0 ? 3 * rows : 1;
          const positions = positionsOf(value).fill(offset);
          const lookups = axes.slice(0, rank).map(({ size, stride }, k) => {
            const draw = () => Math.floor(random() * size) - (type !== "uint32" && random() < 0.5 ? size : 0);
            const indices = viewOf(type, pair[k], () => (type === "int64" ? BigInt(draw()) : draw()));
            positionsOf(pair[k]).forEach(
              (at, i) => (positions[i] += ((Number(indices.data[at]) + size) % size) * stride),
            );
            return { indices, size, stride };
          });
          expectScatter(job, 3 * rows + 1, offset, [{ kind: "points", lookups }], positions, value);
        },
      ),
      runsOf(job),
    );
  });

  it("takes a value through a mask with one true element, which is not the first", () => {
    const loops: Loop[] = [{ kind: "masked", mask: maskFrom([4], [false, false, false, true]), strides: [1] }];
    expectScatter(["int16", "set"], 4, 0, loops, [3], constant([1]));
  });

  const row: Loop = { kind: "strided", size: 200, stride: 1 };
  const masked: Loop = {
    kind: "masked",
    mask: maskFrom([201], [false, ...Array<boolean>(200).fill(true)]),
    strides: [1],
  };
  const pointsOf = (size: number): Loop => ({
    kind: "points",
    lookups: [{ indices: viewOf("int32", dense([200]), () => 3), size, stride: 1 }],
  });

  function expectDeclined(routine: typeof scatter, [dtype, op]: Job, loop: Loop, buffer: ArrayBufferLike) {
    const target = { ...dense([]), data: new DTYPES[dtype].Storage(buffer), dtype };
    expect(
      routine(
        op,
        target,
        0,
        [loop],
        viewOf(dtype, constant([200]), () => 1),
      ),
    ).toBe(false);
    expect(new Uint8Array(buffer).some(Boolean)).toBe(false);
  }

  it("writes no neighbours back to shared memory", () => {
    for (const loop of [masked, pointsOf(10)])
      expectDeclined(scatter, ["int32", "add"], loop, new SharedArrayBuffer(1024));
  });

  it("does not stage a large target for a few points", () => {
    expectDeclined(scatter, ["int32", "add"], pointsOf(4096), new ArrayBuffer(16384));
  });

  it.each<Job>([
    ["bool", "add"],
    ["float16", "add"],
    ["complex64", "mul"],
    ["int32", "div"],
  ])("leaves %s %s to the caller", (...job) => {
    expectDeclined(scatter, job, row, new ArrayBuffer(2048));
  });

  it("declines where there is no WebAssembly", async () => {
    vi.resetModules();
    vi.stubGlobal("WebAssembly", undefined);
    const fresh = await import("./entries.js");
    expectDeclined(fresh.scatter, ["int32", "add"], row, new ArrayBuffer(1024));
    vi.unstubAllGlobals();
  });
});
