import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { DTYPES, type DType, type TypedArray } from "../../../runtime/array/dtypes.js";
import type { Loop } from "../../../runtime/loops/types.js";
import {
  anyLayout,
  anyLayoutOf,
  anyLength,
  anyMasked,
  anyShape,
  anyWidth,
  bytesAt,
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

describe.each(["vector routines", "no WebAssembly"])("with %s", { timeout: 60_000 }, (host) => {
  const vectors = host === "vector routines";
  const runs = { seed: SEED, numRuns: vectors ? 150 : 40 };
  let gather: typeof import("./entries.js").gather;
  let copyView: typeof import("../../../runtime/loops/copy.js").copyView;

  beforeAll(async () => {
    vi.resetModules();
    if (!vectors) vi.stubGlobal("WebAssembly", undefined);
    ({ gather } = await import("./entries.js"));
    ({ copyView } = await import("../../../runtime/loops/copy.js"));
  });
  afterAll(() => void vi.unstubAllGlobals());

  /** Holds `fill` to the elements at `positions`, and to leaving the one before and the one after alone. */
  function expectFill(dtype: DType, data: TypedArray, positions: number[], fill: (padded: TypedArray) => void) {
    const padded = noise(dtype, positions.length + 2);
    const expected = Buffer.from(bytesOf(padded));
    expected.set(bytesAt(data, dtype, positions), DTYPES[dtype].bytes);
    fill(padded);
    expect(bytesOf(padded).equals(expected)).toBe(true);
  }

  function expectGather(dtype: DType, data: TypedArray, offset: number, loops: Loop[], positions: number[]) {
    const { lanes } = DTYPES[dtype];
    const source = { data, dtype, shape: [], strides: [], offset: 0 };
    expectFill(dtype, data, positions, (padded) =>
      expect(gather(padded.subarray(lanes, -lanes), source, offset, loops)).toBe(true),
    );
  }

  function expectCopy(dtype: DType, layout: Layout) {
    const data = noise(dtype, layout.length);
    expectFill(dtype, data, positionsOf(layout), (padded) =>
      copyView(padded.subarray(DTYPES[dtype].lanes), { ...layout, data, dtype }),
    );
  }

  it("copies any view in C order", () => {
    const layouts = anyLayout.filter(({ shape }) => shape.some((size) => size >= 48));
    fc.assert(fc.property(anyWidth, layouts, expectCopy), runs);
  });

  it("copies matrices, transposed ones too", () => {
    const side = fc.integer({ min: 7, max: 260 });
    fc.assert(fc.property(anyWidth, fc.tuple(side, side).chain(anyLayoutOf), expectCopy), runs);
  });

  it("gathers across the rows of a stack of matrices", () => {
    const side = fc.constantFrom(64, 65, 129, 256, 257, 515);
    fc.assert(
      fc.property(
        anyWidth,
        side,
        side,
        fc.constantFrom(1, -1, 2),
        fc.boolean(),
        (dtype, rows, columns, step, listed) => {
          const [pitch, offset] = [2 * rows + 1, step < 0 ? rows : 0];
          const across = listed ? stepsOf(columns, pitch).reverse() : stepsOf(columns, pitch);
          const loops: Loop[] = [
            { kind: "strided", size: 2, stride: 1 },
            { kind: "strided", size: rows, stride: step },
            listed
              ? { kind: "table", offsets: Int32Array.from(across) }
              : { kind: "strided", size: columns, stride: pitch },
          ];
          expectGather(
            dtype,
            noise(dtype, columns * pitch),
            offset,
            loops,
            sums(offset, [[0, 1], stepsOf(rows, step), across]),
          );
        },
      ),
      { ...runs, numRuns: runs.numRuns / 5 },
    );
  });

  it("copies small, empty and 0-d views, and objects", () => {
    const small = fc.array(fc.nat(3), { maxLength: 3 }).chain(anyLayoutOf);
    fc.assert(
      fc.property(small, (layout) => {
        const data = Array.from({ length: Math.max(0, layout.length) }, (_, k) => `item ${k}`);
        const into = [];
        copyView(into, { ...layout, data, dtype: "object" });
        expect(into).toEqual(positionsOf(layout).map((position) => data[position]));
      }),
      runs,
    );
    const into = new Float32Array(4);
    copyView(into, { data: Float32Array.of(1, 2, 3, 4), dtype: "complex64", shape: [2], strides: [-1], offset: 1 });
    expect([...into]).toEqual([3, 4, 1, 2]);
  });

  it("gathers nests of strided, table and masked loops", () => {
    const kinds = fc.array(fc.constantFrom("strided", "table", "masked"), { minLength: 3, maxLength: 3 });
    fc.assert(
      fc.property(anyWidth, anyLayout, kinds, fc.nat(), (dtype, { shape, strides, offset, length }, kind, seed) => {
        const random = randomFrom(seed);
        const axes = shape.map((size, k): [Loop, number[]] => {
          const steps = stepsOf(size, strides[k]);
          if (kind[k] === "strided") return [{ kind: "strided", size, stride: strides[k] }, steps];
          const truths = steps.map(() => random() < 0.7);
          const masked: Loop = { kind: "masked", mask: maskFrom([size], truths), strides: [strides[k]] };
          if (kind[k] === "masked") return [masked, steps.filter((_, i) => truths[i])];
          const picked = steps.map(() => steps[Math.floor(random() * size)]);
          return [{ kind: "table", offsets: seed % 4 ? Int32Array.from(picked) : Float64Array.from(picked) }, picked];
        });
        const positions = sums(
          offset,
          axes.map(([, steps]) => steps),
        );
        expectGather(
          dtype,
          noise(dtype, length),
          offset,
          axes.map(([loop]) => loop),
          positions,
        );
      }),
      { ...runs, numRuns: 2 * runs.numRuns },
    );
  });

  it("keeps the elements or short rows under a mask of any rank and density", () => {
    fc.assert(
      fc.property(anyWidth, anyMasked, fc.constantFrom(1, 1, 1, 3, 5), (dtype, [layout, truths], run) => {
        const loops: Loop[] = [
          { kind: "masked", mask: maskFrom(layout.shape, truths), strides: layout.strides.map((by) => by * run) },
          { kind: "strided", size: run, stride: 1 },
        ];
        const rows = positionsOf(layout).filter((_, k) => truths[k]);
        const positions = sums(0, [rows.map((row) => row * run), stepsOf(run, 1)]);
        expectGather(dtype, noise(dtype, layout.length * run), layout.offset * run, loops, positions);
      }),
      runs,
    );
  });

  it(vectors ? "loads points, counting negative indices from the end" : "declines points", () => {
    const indexType = fc.constantFrom<DType>("int32", "int64", "uint32");
    const layouts = anyShape.chain((shape) => fc.tuple(anyLayoutOf(shape), anyLayoutOf(shape)));
    fc.assert(
      fc.property(anyWidth, indexType, layouts, anyLength, (dtype, type, pair, rows) => {
        const random = randomFrom(rows);
        const lookups = [
          { size: rows, stride: -7 },
          { size: 7, stride: 1 },
        ].map(({ size, stride }, k) => {
          const draw = () => Math.floor(random() * size) - (type !== "uint32" && random() < 0.5 ? size : 0);
          const indices = viewOf(type, pair[k], () => (type === "int64" ? BigInt(draw()) : draw()));
          const steps = positionsOf(pair[k]).map((at) => ((Number(indices.data[at]) + size) % size) * stride);
          return { indices, size, stride, steps };
        });
        const [data, offset] = [noise(dtype, 7 * rows), 7 * (rows - 1)];
        const positions = lookups[0].steps.map((step, i) => offset + step + lookups[1].steps[i]);
        const loops: Loop[] = [{ kind: "points", lookups }];
        if (vectors) expectGather(dtype, data, offset, loops, positions);
        else expect(gather(noise(dtype, positions.length), { ...pair[0], data, dtype }, offset, loops)).toBe(false);
      }),
      { ...runs, numRuns: runs.numRuns / 2 },
    );
  });

  it("reads positions past 2^31", () => {
    // Pages that are never touched take no memory.
    const data = new Uint8Array(2 ** 31 + 2 ** 16);
    const far = 2 ** 31 + 5;
    for (const start of [0, far]) data.set(noise("uint8", 4000 + (start % 2)) as Uint8Array, start);
    const rows: Loop = { kind: "table", offsets: Float64Array.of(far, 0, far + 9) };
    for (const [size, stride] of [
      [900, 1],
      [900, 2],
      [200, 19],
      [60, 1],
      [20, 3],
    ]) {
      const positions = sums(0, [[far, 0, far + 9], stepsOf(size, stride)]);
      expectGather("uint8", data, 0, [rows, { kind: "strided", size, stride }], positions);
    }
  });
});
