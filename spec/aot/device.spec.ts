/** Modules that were compiled for WGSL, on a real device. */
import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { expect, it } from "vitest";
import { connect } from "../../src/api/gpu/index.js";
import { compileProgram } from "../../src/aot/program.js";
import { arange, nd, tensor } from "../../src/api/index.js";
import { parseType } from "../../src/api/type-text.js";
import { textOf } from "../programs/fixtures.js";
import { toDevice, toHost } from "../support/device-programs.js";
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
import { compiled, compiledFor, load, outcomeOf } from "./support.js";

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

describeGpu("a program that is compiled for WGSL", () => {
  const textsOf = (source, types) =>
    compileProgram(source, Object.fromEntries(Object.entries(types).map(([name, text]) => [name, parseType(text)])), {
      target,
    });
  const program = (source, types) => load(textsOf(source, types).code);
  const TYPES = { x: "float32[?,?]", i: "int64[?]", k: "int32" };

  it.each([
    "e = x - x.max(1, keepdims=True); e[i] * k / 4",
    "x[x.sum(1) > 30][:, ::-1], x.argmax(0), np.sort(-x, 0).cumsum(1)",
    "x[i, :k] += 1; np.add.at(x, (i, 0), x[0, 1]); x[:, x[0] > 2] = 0",
    "{'n': int(x[i[0], 1]) + k, 'row': x[i[1]], 'list': i[:k].tolist(), 'head': x[:i[2]] + float(x.min()) / 4}",
  ])("gives what nd does, with indices on either side: %s", async (source) => {
    const run = program(source, TYPES);
    for (const place of [(i) => i, toDevice]) {
      const host = { x: arange(12).reshape([3, 4]).astype("float32"), i: tensor([2n, 0n, 2n]), k: 2 };
      const given = { ...host, x: gpu.upload(host.x), i: place(host.i) };
      expect(textOf([await toHost(await run(given)), await toHost(given.x)])).toBe(textOf([nd(source, host), host.x]));
    }
  });

  it("tells of a bad index with its line, and stops the later writes", async () => {
    const run = program("x[0] = 1\nx[i] = 2\nx[1] = 3", TYPES);
    const x = gpu.zeros([2, 1], "float32");
    await run({ x, i: gpu.upload([0n, 5n]) });
    expect((await expectRejection(() => x.read(), "out-of-bounds")).message).toMatch(/^line 2: index 5/);
    expect(await valuesOf(x)).toEqual([[1], [0]]);
    expect((await expectRejection(() => run({ x, i: [5] }), "out-of-bounds")).message).toMatch(/^line 2: index 5/);
  });

  it("needs a binding on a device, and no float64 arithmetic", async () => {
    await expectRejection(() => program("x + 1", TYPES)({ x: [[1]] }), "value");
    expect(() => textsOf("y = x + 1\ny * (i / 2)", TYPES)).toThrow(/^line 2: .*on float64[^]*np\.float32\(255\)/);
  });

  it("declares a promise of tensors on the device", () => {
    expect(textsOf("x + 1, len(x)", TYPES).declarations).toContain('Promise<[GpuTensor<"float32">, number | bigint]>');
  });
});
