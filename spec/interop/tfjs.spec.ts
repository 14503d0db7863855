import "@tensorflow/tfjs-backend-cpu";
import "@tensorflow/tfjs-backend-wasm";
import * as tf from "@tensorflow/tfjs-core";
import fc from "fast-check";
import { afterEach, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { arange, tensor } from "../../src/api/index.js";
import { fromTfjs, idx, toTfjs } from "../../src/interop/tfjs.js";
import { cases, forAll } from "../support/cases.js";

const plain = (t) => ({ dtype: t.dtype, shape: t.shape, values: [...t.toTypedArray()] });
const floats = (shape) => tensor(arange(shape.reduce((a, b) => a * b, 1)), { dtype: "float32", shape });
/** Small whole numbers, whose sums are exact in any order. */
const weightsFor = ({ shape }) =>
  tensor(
    floats(shape).data.map((k) => 1 + (k % 7)),
    { shape },
  );

function outcomeOf(read) {
  try {
    return plain(read());
  } catch (error) {
    return { name: error.name, code: error.code, message: error.message };
  }
}

/** Checks that `make` leaves its result and no other tensor, also if it throws. */
function alone(make) {
  const before = tf.memory().numTensors;
  try {
    const result = make();
    const copy = fromTfjs(result);
    result.dispose();
    return copy;
  } finally {
    expect(tf.memory().numTensors).toBe(before);
  }
}

function expectSameValues(t, source, bindings?) {
  const x = toTfjs(t);
  const expected = outcomeOf(() => t.idx(source, bindings));
  expect(outcomeOf(() => alone(() => idx(x, source, bindings)))).toEqual(expected);
}

function expectSameGradient(t, source, bindings?) {
  const dy = weightsFor(t.idx(source, bindings));
  const [x, weights] = [toTfjs(t), toTfjs(dy)];
  const gradient = alone(() => tf.grad((a) => idx(a, source, bindings))(x, weights));
  expect(plain(gradient)).toEqual(plain(t.at(source, bindings).vjp(dy)));
}

// The WebAssembly backend has no complex numbers.
describe.each([
  ["cpu", ["float32", "int32", "bool", "object", "complex64"]],
  ["wasm", ["float32", "int32", "bool", "object"]],
])("on the %s backend", (backend, dtypes) => {
  beforeAll(async () => {
    tf.env().set("PROD", true);
    expect(await tf.setBackend(backend)).toBe(true);
  });
  beforeEach(() => tf.engine().startScope());
  afterEach(() => tf.engine().endScope());

  it("gives the values and the errors of a Tensor", () => {
    forAll(cases({ dtypes }), 400, ({ operand, source, bindings }) =>
      expectSameValues(tensor(operand), source, bindings),
    );
  });

  it("gives the gradient of vjp", () => {
    forAll(cases({ dtypes: ["float32"] }), 250, ({ operand, source, bindings, expected }) => {
      fc.pre(!("errors" in expected));
      expectSameGradient(tensor(operand), source, bindings);
    });
  });

  it.each([
    [[2, 2, 2, 2, 2, 2, 2, 2, 3], "a[::-1, [1, 0], :, [0, 0], 1:, [1, 1], :, [0, 1], ::2]"],
    [[2, 2, 2, 2, 2, 2, 2, 2, 3], "a.vindex[:, [[1], [0]], :, [0, 1], :, [1, 1], :, [0, 1]]"],
    [[3, 4], "a[None, None, None, ::-1, None, None, None, [3, 3], None]"],
    [[3, 4], "a[(a > 2) & (a % 2 == 0)]"],
    [[40, 50], "a[a[:, 0] > 70, ::-3][:, [-1, 0, -1]]"],
    [[3, 4], "a[...]"],
    [[], "a[None, True]"],
    [[0, 3], "a[:, [1, 1]]"],
  ])("reads and differentiates shape %j with %s", (shape, source) => {
    expectSameValues(floats(shape), source);
    expectSameGradient(floats(shape), source);
  });

  it("takes tensors of tfjs as bindings, and downloads only those whose elements the index reads", () => {
    const [x, i, m] = [toTfjs(floats([3, 4])), tf.tensor1d([-1, 0], "int32"), tf.tensor1d([1, 0, 0, 1], "bool")];
    const downloads = [x, i, m].map((own) => vi.spyOn(own, "dataSync"));
    const result = idx(x, "a[:len(a)][i, k:][:, m]", { i, m, k: tf.scalar(0, "int32") });
    expect(result.arraySync()).toEqual([
      [8, 11],
      [0, 3],
    ]);
    expect(downloads.map(({ mock }) => mock.calls.length)).toEqual([0, 1, 1]);
  });

  it("gathers on an inner axis without transposing", async () => {
    const x = toTfjs(floats([3, 4, 5]));
    const { kernelNames } = await tf.profile(() => idx(x, "a[:, [2, 0]]"));
    expect(kernelNames).toContain("GatherV2");
    expect(kernelNames).not.toContain("Transpose");
  });

  it("works under grads, variableGrads and a second derivative", () => {
    const [x, dy] = [tf.tensor1d([1, 2, 3]), tf.tensor1d([10, 20, 40])];
    const pick = (a) => idx(a, "[1:][[1, 1, 0]]");
    expect(tf.grads(pick)([x], dy)[0].arraySync()).toEqual([0, 40, 30]);
    const v = tf.variable(x);
    expect(tf.variableGrads(() => idx(pick(v), "[0]"), [v]).grads[v.name].arraySync()).toEqual([0, 0, 1]);
    v.dispose();
    // The gradient is linear in dy, and its own gradient is the index again.
    expect(
      tf
        .grad((weights) => tf.grad(pick)(x, weights))(dy, x)
        .arraySync(),
    ).toEqual([3, 3, 2]);
  });

  it("leaves nothing behind when it throws under tf.grad", () => {
    const x = tf.tensor1d([1, 2, 3]);
    const gradient = tf.grad((a) => idx(idx(a, "[::-1]"), "[[3]]"));
    expect(outcomeOf(() => alone(() => gradient(x))).code).toBe("out-of-bounds");
  });

  it("moves strings as bytes, and compares them as text", async () => {
    const x = tf.tensor([Uint8Array.of(255, 0), Uint8Array.of(97)], [2], "string");
    expect((await idx(x, "[::-1]").bytes()).map((own) => [...own])).toEqual([[97], [255, 0]]);
    expect(idx(x, "a[a == a[1]]").arraySync()).toEqual(["a"]);
  });

  it("refuses what is no live tensor, and a result that tfjs cannot count", () => {
    const x = tf.zeros([2, 2]);
    expect(outcomeOf(() => idx(x, "[np.arange(50000)[:, None] * 0, np.arange(50000) * 0]")).code).toBe("limit");
    expect(() => idx(arange(3), "[0]")).toThrow(/a tensor of tfjs is needed/);
    x.dispose();
    expect(() => idx(x, "[0]")).toThrow(/was disposed/);
  });
});

describe("toTfjs and fromTfjs", () => {
  beforeAll(() => tf.setBackend("cpu"));

  it.each([
    ["float64", [0.5, NaN, -Infinity, -0], "float32"],
    ["float16", [0.5, 65504], "float32"],
    ["int64", [-(2 ** 31), 2 ** 31 - 1], "int32"],
    ["uint8", [0, 255], "int32"],
    ["complex128", [{ re: 1, im: -0.5 }], "complex64"],
  ])("keep the values of %s %j in %s", (dtype, values, narrowed) => {
    const back = alone(() => toTfjs(tensor(values, { dtype })));
    expect([back.dtype, back.toArray()]).toEqual([narrowed, values]);
  });

  it.each([
    ["float64", [1, 0.1], "0.1 at [1]"],
    ["int64", [2n ** 31n], "2147483648 at [0]"],
    ["uint32", [2 ** 32 - 1], "4294967295 at [0]"],
    ["complex128", [{ re: 1, im: 1e300 }], "1e+300 at [0]"],
    ["object", ["a", 1], "1 at [1]"],
  ])("refuse to change a value of %s", (dtype, values, place) => {
    expect(outcomeOf(() => alone(() => toTfjs(tensor(values, { dtype }))))).toMatchObject({
      code: "unsupported",
      message: expect.stringContaining(place),
    });
  });

  it("share no storage", () => {
    const t = floats([2]);
    const x = toTfjs(t);
    for (const own of [t, fromTfjs(x)]) own.at`[:]`.assign(9);
    expect(x.arraySync()).toEqual([0, 1]);
  });
});
