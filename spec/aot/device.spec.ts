/** Modules that were compiled for WGSL, on a real device. */
import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { expect, it } from "vitest";
import { connect } from "../../src/api/gpu/index.js";
import { arange, tensor } from "../../src/api/index.js";
import { caseFamilies } from "../support/cases.js";
import { expectRead, itemsOf } from "../support/expect.js";
import {
  describeGpu,
  DEVICE_DTYPES,
  expectRejection,
  forAllAsync,
  gpu,
  uploaded,
  valuesOf,
  watchedDevice,
} from "../support/gpu.js";
import { itemOf } from "../support/operands.js";
import { writeCases } from "../support/writes.js";
import { compiled, compiledFor, outcomeOf } from "./support.js";

const target = "wgsl";
const bounds = ["raise", "raise", "clip", "wrap", "fill"];

describeGpu("a WGSL module", () => {
  it("reads several shapes as the CPU does", () =>
    forAllAsync(caseFamilies(3, { dtypes: DEVICE_DTYPES, bounds, lengths: [1, 1, 2] }), 10, async (family) => {
      const run = compiledFor(family[0], { target });
      for (const [n, example] of family.entries()) {
        const { source, operand, bindings, expected } = example;
        const options = { bounds: example.bounds, fill: itemOf(operand.dtype, 1) };
        const given = { a: gpu.upload(operand), ...uploaded(bindings, () => n > 0) };
        const read = async () => (await run(given, options)).read();
        if ("errors" in expected) {
          const { message } = await expectRejection(read, expected.errors);
          expect(message).toBe(outcomeOf(() => tensor(operand).idx(source, bindings, options)).message);
        } else {
          const result = await read();
          expectRead(example, () => result, 1);
        }
      }
    }));

  it("writes as the reference does", () => {
    const examples = writeCases({ dtypes: ["float32", "int32", "uint8"], bounds, lengths: [1] });
    return forAllAsync(fc.tuple(examples, fc.boolean()), 6, async ([example, inPlace]) => {
      const { operand, bindings, op, value, written, items, expected } = example;
      fc.pre("shape" in expected);
      const run = compiledFor(example, { target, update: { op, inPlace } });
      const a = gpu.upload(operand);
      const options = { bounds: example.bounds, deterministic: true };
      const result = await run({ a, ...uploaded(bindings) }, inPlace ? value : gpu.upload(value), options);
      expect(result === a).toBe(inPlace);
      deepStrictEqual(itemsOf(await result.read()), written);
      deepStrictEqual(itemsOf(await a.read()), inPlace ? written : items);
    });
  });

  it("changes nothing when an index on the device is out of bounds", async () => {
    const run = compiled("a[i]", { a: "int32[?]", i: "int32[?]" }, { target, update: { op: "add", inPlace: true } });
    const [a, i] = [gpu.upload(arange(3)), gpu.upload(arange(2, 4))];
    await expectRejection(async () => (await run({ a, i }, 1)).read(), "out-of-bounds");
    expect(await valuesOf(a)).toEqual([0, 1, 2]);
  });

  it("refuses a tensor on the host, of another type, or on another device", async () => {
    const run = compiled("a[i]", { a: "int32[?]", i: "int32[?]" }, { target });
    const other = await connect(await watchedDevice());
    for (const [bindings, message] of [
      [{ a: arange(3), i: [0] }, "a is on the host"],
      [{ a: gpu.upload(tensor([1.5])), i: [0] }, "a is float64[1], but"],
      [{ a: gpu.upload(arange(3)), i: other.upload(arange(1)) }, "different GPU devices"],
    ]) {
      expect((await expectRejection(() => run(bindings), "value")).message).toContain(message);
    }
  });

  it("takes names that mean something in WGSL", async () => {
    const run = compiled("fn[let, größe]", { fn: "int32[?,?]", let: "int32[?]", größe: "int32" }, { target });
    expect(await valuesOf(run({ fn: gpu.upload(arange(4).reshape([2, 2])), let: [1, 0], größe: 1 }))).toEqual([3, 1]);
  });
});
