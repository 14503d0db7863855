/**
 * Old modules keep running. The files in fixtures/ came from `ndidx compile` and are never made again: if one fails,
 * the runtime has broken its promise.
 */
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import * as runtime from "../../runtime/index.js";
import { tensor } from "../../src/api/index.js";
import { expectError } from "../support/expect.js";
import { describeGpu, expectRejection, gpu, valuesOf } from "../support/gpu.js";
import { range } from "../support/grid.js";
import { load } from "./support.js";

const fixture = (name) => load(readFileSync(new URL(`fixtures/${name}.js`, import.meta.url), "utf8"));
const floats = (values) => tensor(values, { dtype: "float32" });

it("ndidx/runtime has these exports, and never loses one", () => {
  const names = `IndexingError Strided configure defineDeviceRead defineDeviceUpdate defineRead defineUpdate
    allocateOffsets allocateZeros apart fillOf resultStorage spread updateComplex
    allWithin gatherAxes gatherMasked gatherPoints scatterAxes scatterMasked scatterPoints
    maskOf maskOffsets nextTrue testMask
    broadcastError indexBroadcastError maskShapeError outOfBoundsError raggedError tooLargeError zeroDivisorError
    zeroStepError add bitwise clampBound floatFloorDivide floatModulo floorDivide fromHalf joinWords modulo multiply
    rangeLength roundToHalf subtract toHalf wordsOf compareItems endlessRangeError
    byValueDType countMask defineShaderRead defineShaderUpdate emptyMask fillMask fractionError temporary toInt toSingle
    truncate defineProgram dense destination differ floatPower power reshaped resultOf rint same scan shiftLeft shiftRight
    sortedOrder twoTo violationError wrappingPower zeroed allocate launch spare denseOrNew reshapedOrNew exponent
    defineShaderProgram`;
  expect(Object.keys(runtime).sort()).toEqual(names.split(/\s+/).sort());
});

it.each(["program", "program-wasm"])("%s writes, sorts and sums", (name) => {
  const x = tensor([1, 5, 2, -3, 4, 0], { dtype: "int32", shape: [3, 2] });
  const { top, sums, n } = fixture(name)({ x, k: 2 });
  expect(x.toArray().flat()).toEqual([1, 5, 3, 2, 6, -3]);
  expect([top.toArray(), sums.toArray().flat(), n]).toEqual([[5, 6], [1n, 16n, 100n, 25n, 49n, 16n], 12]);
});

describe.each([3, 1500])("on %i rows", (size) => {
  const rows = range(size).map((row) => range(4).map((column) => (row * 7 + column * 3) % 11));
  const i = range(size).map((n) => ((n * n) % size) - (n % 2) * size);
  const added = rows.map((row) => row[0]);
  for (const index of i) added[(index + size) % size] += 2;
  const column = () => floats(rows.map((row) => row[0]));

  it("a[(a > x) & (a < 9)]", () => {
    const run = fixture("read-mask");
    for (const x of [2, floats(2)])
      expect(run({ a: rows, x }).toArray()).toEqual(rows.flat().filter((v) => v > 2 && v < 9));
  });

  it("a[i, ::-2]", () => {
    const run = fixture("read-indices");
    expect(run({ a: rows, i }).toArray()).toEqual(i.map((k) => [rows.at(k)[3], rows.at(k)[1]]));
    const stray = (bounds) => run({ a: rows, i: [size] }, { bounds, fill: -1 }).toArray()[0][0];
    expect(["clip", "wrap", "fill"].map(stray)).toEqual([rows.at(-1)[3], rows[0][3], -1]);
    expectError(() => run({ a: rows, i: [...i, size] }), "out-of-bounds");
  });

  it("a[i], assignAdd", () => {
    const a = column();
    expect(fixture("update")({ a, i }, 2)).toBe(a);
    expect(a.toArray()).toEqual(added);
  });

  it("a[a < 5], set", () => {
    expect(fixture("update-mask")({ a: rows }, 0).toArray()).toEqual(
      rows.map((row) => row.map((v) => (v < 5 ? 0 : v))),
    );
  });

  describeGpu("for WGSL", () => {
    it("a[a[:, 0] > 2][:, i]", async () => {
      const [run, a] = [fixture("device-read"), gpu.upload(floats(rows))];
      expect(await valuesOf(run({ a, i: [3, 0] }))).toEqual(
        rows.filter((row) => row[0] > 2).map((row) => [row[3], row[0]]),
      );
      await expectRejection(() => valuesOf(run({ a, i: gpu.upload(Int32Array.of(4)) })), "out-of-bounds");
    });

    it.each([false, true])("a[i], add, deterministic: %s", async (deterministic) => {
      const bindings = { a: gpu.upload(column()), i: gpu.upload(Int32Array.from(i)) };
      expect(await valuesOf(fixture("device-update")(bindings, 2, { deterministic }))).toEqual(added);
    });
  });
});

describeGpu("for WGSL", () => {
  it("a[i], add, with more repeats in order than one thread takes", async () => {
    const bindings = { a: gpu.zeros(2, "float32"), i: gpu.zeros(20_000, "int32") };
    expect(await valuesOf(fixture("device-update")(bindings, 1, { deterministic: true }))).toEqual([20_000, 0]);
  });

  it("a program writes, sorts, sums and masks", async () => {
    const [x, i] = [gpu.upload(tensor([1, 5, 2, -3, 4, 0], { dtype: "int32", shape: [3, 2] })), [2, 2, 0]];
    const { top, sums, n } = await fixture("device-program")({ x, i });
    expect((await valuesOf(x)).flat()).toEqual([4, 0, 2, -3, 2, -3]);
    expect([await valuesOf(top), await valuesOf(sums), n]).toEqual([[2, 2, 4], [4n, 3n, 2n], 4]);
  });
});
