/** An update computes in the dtype that `np.maximum.at` and its kin use, and then casts. */
import { describe, expect, it } from "vitest";
import { settings } from "../../runtime/call/settings.js";
import { tensor } from "../../src/api/index.js";
import { compiled } from "../aot/support.js";
import { describeGpu, gpu, valuesOf } from "../support/gpu.js";

// Each result is that of NumPy's `ufunc.at`, but for an integer `div`, which truncates.
const CASES = [
  ["max", "uint8", 100, "int32", -1, 100],
  ["min", "uint8", 100, "int32", -1, 255],
  ["min", "uint8", 100, "int32", 256, 100],
  ["max", "int8", -5, "uint8", 200, -56],
  ["max", "int32", 7, "int64", 2 ** 32, 0],
  ["div", "uint8", 100, "int32", 256, 0],
  ["div", "uint8", 100, "int32", -2, 206],
  ["add", "uint8", 200, "int32", 356, 44],
  ["add", "bool", true, "int32", -1, false],
  ["add", "float16", 2048, "float32", 1 + 2 ** -12, 2050],
  ["mul", "float16", 2 ** -10, "float32", 2 ** 20, 1024],
];

describe.each(CASES)("%s of %s %d with %s %d", (op, dtype, old, valueDType, given, expected) => {
  const [target, value] = [tensor([old], { dtype }), tensor([given], { dtype: valueDType })];

  it.each([true, false])("with eval: %s", (mayEval) => {
    settings.eval = mayEval;
    try {
      // A text of its own gets a kernel of its own.
      const selection = target.at(mayEval ? "[[0]]" : "[[-1]]");
      expect(selection[op](value).toArray()).toEqual([expected]);
    } finally {
      settings.eval = true;
    }
  });

  it("compiled ahead of time", () => {
    expect(
      compiled("a[[0]]", { a: `${dtype}[?]` }, { update: { op, inPlace: false } })({ a: target }, value).toArray(),
    ).toEqual([expected]);
  });

  describeGpu("on a device", () => {
    it("with the value there or here", async () => {
      for (const held of [value, gpu.upload(value)]) {
        expect(await valuesOf(gpu.upload(target).at`[[0]]`[op](held))).toEqual([expected]);
      }
    });
  });
});

it("a float64 value is rounded to a narrower target first", () => {
  const value = tensor([1 + 2 ** -12], { dtype: "float64" });
  expect(tensor([2048], { dtype: "float16" }).at`[[0]]`.add(value).toArray()).toEqual([2048]);
});
