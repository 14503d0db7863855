import { expect, it } from "vitest";
import { arange, tensor } from "../../src/api/index.js";
import { Variable } from "../../src/tf/index.js";
import { expectError } from "../support/expect.js";
import { describeGpu, expectAsOnCpu, expectRejection, gpu, valuesOf } from "../support/gpu.js";

describeGpu("NumPy's attributes on a device", () => {
  const t = arange(6).reshape(2, 3);

  it("count elements and axes", () => {
    const { size, ndim } = gpu.upload(t);
    expect([size, ndim]).toEqual([6, 2]);
  });

  it.each([
    ["T", ({ t }) => t.T],
    ["transpose", ({ t }) => t.transpose(1, 0)],
    ["reshape", ({ t }) => t.reshape(3, 2)],
    ["reshape by a list", ({ t }) => t.reshape([1, -1, 2])],
    ["reshape of what has to be copied", ({ t }) => t.T.reshape(-1)],
    ...["int32", "int8", "uint64", "float16", "float64", "bool", "complex64"].map((dtype) => [
      `astype ${dtype}`,
      ({ t }) => t.T.astype(dtype),
    ]),
    ["astype of fractions", ({ fractions }) => fractions.astype("int8")],
    ["the options of at", ({ t }) => t.at("[[9]]", {}, { bounds: "clip" }).add(1)],
  ])("give what the CPU does: %s", (_, call) =>
    expectAsOnCpu({ t, fractions: tensor([1.9, -1.9], { dtype: "float32" }) }, call),
  );

  it("reshape to a view where they can, and cast to a copy", async () => {
    const g = gpu.upload(t);
    const [view, copy] = [await g.reshape(-1), await g.astype("int32")];
    await g.at`[0, 0]`.assign(9);
    g.dispose();
    expect([(await valuesOf(view))[0], (await valuesOf(copy))[0][0]]).toEqual([9, 0]);
  });

  it("wait for the writes before them", async () => {
    const g = gpu.upload(t);
    const written = g.at`a[a > 2]`.assign([7, 8, 9]);
    const [cast, flat] = [g.astype("int8"), g.T.reshape(-1)];
    await written;
    expect([(await valuesOf(cast))[1], await valuesOf(flat)]).toEqual([
      [7, 8, 9],
      [0, 7, 1, 8, 2, 9],
    ]);
  });

  it("make zeros", async () => {
    expect([await valuesOf(gpu.zeros(3)), await valuesOf(gpu.zeros([1, 2], "bool"))]).toEqual([
      [0, 0, 0],
      [[false, false]],
    ]);
  });

  it("refuse what the CPU does, and objects", async () => {
    const g = gpu.upload(t);
    await expectRejection(() => g.reshape(4), "value");
    await expectRejection(() => g.astype("float"), "value");
    await expectRejection(() => g.astype("object"), "unsupported");
    expectError(() => gpu.zeros(-1), "value");
  });

  it("never pass for a number, or for another tensor", () => {
    const [one, two] = [gpu.upload(1), gpu.upload(2)];
    for (const use of [() => two > one, () => one + 1, () => new Variable(one) * 2]) expectError(use, "value");
    expect(one).not.toEqual(two);
    expect(one).toEqual(one);
  });

  it("print a shape and a dtype, and do not iterate", () => {
    const v = new Variable(gpu.upload(t), { name: "w" });
    expect(String(v)).toBe('Variable "w":\ntensor(<on a device>, shape=(2, 3), dtype=int32)');
    expectError(() => [...v], "value");
  });
});
