/** What `ndidx/tfjs` hands to tfjs's kernels. */
import { MathBackendCPU } from "@tensorflow/tfjs-backend-cpu";
import "@tensorflow/tfjs-backend-wasm";
import * as tf from "@tensorflow/tfjs-core";
import fc from "fast-check";
import { afterEach, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { idx } from "../../src/interop/tfjs.js";
import { cases, forAll } from "../support/cases.js";
import { product, range, sum } from "../support/grid.js";

/** The kernels that have run since the spec began. */
let calls: { name: string; largestIndex: number; shape: number[] }[] = [];

function watched(kernel: tf.KernelConfig): tf.KernelConfig {
  const kernelFunc = (call) => {
    const indices = call.inputs.indices ? call.backend.readSync(call.inputs.indices.dataId) : [];
    const largestIndex = indices.reduce((a, b) => Math.max(a, b), -1);
    const result = kernel.kernelFunc(call);
    calls.push({ name: kernel.kernelName, largestIndex, shape: result.shape });
    return result;
  };
  return { ...kernel, kernelFunc };
}

beforeAll(() => {
  tf.env().set("PROD", true);
  // The CPU backend under another name. Nothing is known of its `scatterND`, so it gets the gradient that WebGL gets.
  tf.registerBackend("unknown", () => new MathBackendCPU());
  for (const kernel of tf.getKernelsForBackend("cpu")) tf.registerKernel({ ...kernel, backendName: "unknown" });
  for (const kernel of ["cpu", "wasm", "unknown"].flatMap(tf.getKernelsForBackend)) tf.registerKernel(watched(kernel));
});
beforeEach(() => {
  calls = [];
  tf.engine().startScope();
});
afterEach(() => tf.engine().endScope());

const weightAt = (k) => 1 + (k % 7);

/** The gradient for the weights above, with its kernels alone in `calls`. */
function gradientOf(x, source, bindings?) {
  const { shape } = idx(x, source, bindings);
  const dy = tf.tensor(range(product(shape)).map(weightAt), shape);
  const before = tf.memory().numTensors;
  calls = [];
  const gradient = tf.grad((a) => idx(a, source, bindings))(x, dy);
  expect(tf.memory().numTensors).toBe(before + 1);
  return gradient.dataSync();
}

function expectSums(gradient, positions) {
  const expected = new Float32Array(gradient.length);
  positions.forEach((position, k) => (expected[position] += weightAt(k)));
  expect(
    Buffer.from(gradient.buffer, gradient.byteOffset, gradient.byteLength).equals(Buffer.from(expected.buffer)),
  ).toBe(true);
}

function expectSmallIndices() {
  const largest = Math.max(...calls.map(({ largestIndex }) => largestIndex));
  expect(largest).toBeGreaterThan(0);
  expect(largest).toBeLessThan(2 ** 24);
}

describe.each(["cpu", "wasm"])("index tensors on the %s backend", (backend) => {
  beforeAll(async () => expect(await tf.setBackend(backend)).toBe(true));

  const LONG = 2 ** 24 + 43;

  it.each([
    [[512, 50257], "[[511, 400, 511], [50256, 1, 50256]]", [512 * 50257 - 1, 400 * 50257 + 1, 512 * 50257 - 1]],
    [[512, 50257], "a.vindex[[[511], [3]], [1, 2]]", [511, 3].flatMap((row) => [row * 50257 + 1, row * 50257 + 2])],
    [[LONG], "[[-1, 0, -2, -1]]", [LONG - 1, 0, LONG - 2, LONG - 1]],
    [[LONG], "[::-8388609]", [LONG - 1, LONG - 1 - 8388609, LONG - 1 - 2 * 8388609]],
    [[LONG], "[1:][[-1, 5]][::-1]", [6, LONG - 1]],
    [[LONG], "a[a < -3]", [LONG - 2, LONG - 1]],
    [[LONG, 2], "[[-1, 1]]", [2 * LONG - 2, 2 * LONG - 1, 2, 3]],
  ])("stay below 2^24 for shape %j and %s, in the gradient too", (shape, source, positions) => {
    const values = new Float32Array(product(shape));
    for (const position of positions) values[position] = -4 - (position % 1001);
    const x = tf.tensor(values, shape);
    expect([...idx(x, source).dataSync()]).toEqual(positions.map((position) => values[position]));
    expectSums(gradientOf(x, source), positions);
    expectSmallIndices();
  });

  it.each(["bool", "int32"])("stay below 2^24 on a long inner axis of %s", (dtype) => {
    const values = new (dtype === "bool" ? Uint8Array : Int32Array)(2 * LONG);
    values[LONG - 1] = values[2 * LONG - 2] = 1;
    const result = idx(tf.tensor(values, [2, LONG], dtype), "[:, [-1, -2]]");
    expect([result.dtype, ...result.dataSync()]).toEqual([dtype, 1, 0, 0, 1]);
    expectSmallIndices();
  });
});

const PICKS = 6000;

const REPEATS = [
  ["no repeats", (k) => (k * 7) % PICKS],
  ["one index", () => 9],
  ["pairs", (k) => k >> 1],
  ["triples", (k) => k % (PICKS / 3)],
  ["one heavy index among single ones", (k) => (k % 2 ? k : 0)],
  ["one heavy index among pairs", (k) => (k % 3 ? Math.floor(k / 3) : PICKS - 1)],
  ["counts that halve", (k) => Math.clz32(k)],
  ["counts like those of words", (k) => Math.floor((PICKS - 1) / (1 + k))],
];

describe.each(["cpu", "wasm", "unknown"])("the gradient on the %s backend", (backend) => {
  beforeAll(async () => expect(await tf.setBackend(backend)).toBe(true));

  it.each(REPEATS)("writes in proportion to the source and the picks, with %s", (_, indexAt) => {
    const i = Int32Array.from(range(PICKS), indexAt);
    const positions = range(2).flatMap((outer) =>
      [...i].flatMap((at) => range(3).map((k) => (outer * PICKS + at) * 3 + k)),
    );
    const x = tf.zeros([2, PICKS, 3]);
    expectSums(gradientOf(x, "[:, i]", { i }), positions);
    const copies = calls.filter(({ name }) => !["Reshape", "Identity"].includes(name));
    expect(sum(copies.map(({ shape }) => product(shape)))).toBeLessThan(10 * (x.size + positions.length));
    expect(copies.some(({ name }) => name === "ScatterNd")).toBe(backend !== "unknown");
    expect(copies.map(({ name }) => name)).not.toContain("UnsortedSegmentSum");
  });
});

describe("the gradient that is made of gathers", () => {
  beforeAll(async () => expect(await tf.setBackend("unknown")).toBe(true));

  it("agrees with the reference on random indices", () => {
    forAll(cases({ dtypes: ["float32"] }), 250, ({ operand, source, bindings, expected }) => {
      fc.pre(!("errors" in expected));
      expectSums(gradientOf(tf.zeros(operand.shape), source, bindings), expected.positions);
    });
  });

  it("keeps NaN and infinity to their own positions", () => {
    const gradient = tf.grad((a) => idx(a, "[[0, 2, 2, 2, 3, 3, 4]]"));
    const dy = tf.tensor1d([NaN, 1, 2, 3, Infinity, 1, 5]);
    expect(gradient(tf.zeros([6]), dy).arraySync()).toEqual([NaN, 0, 6, Infinity, 5, 0]);
  });

  it("has the same few shapes for like indices, since WebGL compiles a shader for each", () => {
    const shapes = range(20).map((n) => {
      const i = Int32Array.from(range(2000), (k) => (k < 2 * (520 + n) ? k >> 1 : k));
      gradientOf(tf.zeros([2000]), "[i]", { i });
      return calls.map(({ shape }) => shape).join(" ");
    });
    expect(new Set(shapes).size).toBe(1);
  });
});
