/** Random reads and writes against the slow reference. Most cases compile shaders, so they are few. */
import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { expect, it } from "vitest";
import { tensor } from "../../src/api/index.js";
import { cases } from "../support/cases.js";
import { expectRead, itemsOf } from "../support/expect.js";
import {
  describeGpu,
  DEVICE_DTYPES,
  expectAsOnCpu,
  expectRejection,
  forAllAsync,
  gpu,
  uploaded,
} from "../support/gpu.js";
import { product, range } from "../support/grid.js";
import { itemOf } from "../support/operands.js";
import { inPlace, writeCases } from "../support/writes.js";

/** A case, and a number whose bits say which of its operands are on the device. */
const placed = (examples) => fc.tuple(examples, fc.noBias(fc.nat()));
const place = (bindings, bits) => uploaded(bindings, (n) => (bits >> n) & 1);

describeGpu("a read agrees with the reference", () => {
  it.each([
    ["basic indices", { basic: true }, 10],
    ["one subscript", { modes: ["numpy"], lengths: [1] }, 20],
    ["oindex and vindex", { modes: ["oindex", "vindex"], lengths: [1] }, 10],
    ["chains", { lengths: [2, 3] }, 15],
    ["clipped, wrapped and filled indices", { bounds: ["clip", "wrap", "fill"] }, 15],
    ["large operands", { large: true, lengths: [1, 1, 2] }, 5],
  ])("on %s", (_, options, runs) =>
    forAllAsync(placed(cases({ dtypes: DEVICE_DTYPES, ...options })), runs, async ([example, bits]) => {
      const { source, operand, bindings, bounds, expected } = example;
      const options = { bounds, fill: itemOf(operand.dtype, 1) };
      const read = async () => (await gpu.upload(operand).idx(source, place(bindings, bits), options)).read();
      if ("errors" in expected) return expectRejection(read, expected.errors);
      const result = await read();
      expectRead(example, () => result, 1);
    }),
  );
});

async function checkWrite([{ source, operand, bindings, bounds, op, value, expected, written }, bits]) {
  const g = gpu.upload(operand);
  const { value: given, ...indices } = place({ value, ...bindings }, bits);
  const write = async () => {
    expect(await g.at(source, indices)[inPlace(op)](given, { bounds, deterministic: true })).toBe(g);
    await g.read();
  };
  if ("errors" in expected) await expectRejection(write, expected.errors);
  else await write();
  deepStrictEqual(itemsOf(await g.read()), written);
}

describeGpu("a write agrees with the reference", () => {
  const dtypes = DEVICE_DTYPES.filter((dtype) => !["float64", "complex128"].includes(dtype));

  it.each([
    ["basic indices", { basic: true }, 8],
    ["one subscript", { lengths: [1] }, 15],
    ["chains", { lengths: [2, 3] }, 8],
    ["clipped, wrapped and dropped indices", { bounds: ["clip", "wrap", "fill"] }, 8],
    ["doubles", { dtypes: ["float64", "complex128"], ops: ["set"] }, 4],
    ["large operands", { large: true, lengths: [1] }, 4],
  ])("on %s", (_, options, runs) => forAllAsync(placed(writeCases({ dtypes, ...options })), runs, checkWrite));
});

describeGpu("the gradients are those of the CPU", () => {
  const counting = (shape) => tensor(Float32Array.from(range(product(shape))), { shape });

  it.each([
    ["vjp", (at, { dy }) => at.vjp(dy)],
    ["a sparse vjp", (at, { dy }) => at.vjp(dy, { sparse: true })],
    ["vjpUpdate of set", (at, { a, dy }) => at.vjpUpdate("set", a, dy.shape)],
    ["vjpUpdate of sub", (at, { a, dy }) => at.vjpUpdate("sub", a, dy.shape.slice(1))],
  ])("%s", (_, gradient) => {
    return forAllAsync(
      cases({ dtypes: ["float32"], lengths: [1, 2] }),
      3,
      ({ source, operand, bindings, expected }) => {
        // `filter` would draw the same case again for ever.
        fc.pre("shape" in expected && operand.shape.length > 0);
        return expectAsOnCpu({ a: counting(operand.shape), dy: counting(expected.shape) }, (tensors) =>
          gradient(tensors.a.at(source, bindings), tensors),
        );
      },
    );
  });
});
