/** Where the error of a bad index surfaces, and what it leaves behind. */
import { expect, it } from "vitest";
import { arange, zeros } from "../../src/api/index.js";
import { Variable } from "../../src/tf/index.js";
import { expectError } from "../support/expect.js";
import { describeGpu, expectRejection, gpu, valuesOf } from "../support/gpu.js";
import { inPlace, OPS } from "../support/writes.js";

const ints = (...values) => gpu.upload(Int32Array.from(values));
const expectOutOfBounds = (pending) => expectRejection(() => valuesOf(pending), "out-of-bounds");

describeGpu("a bad index on the host", () => {
  it.each([
    ["[[0, 7]]", "out-of-bounds"],
    ["[7]", "out-of-bounds"],
    ["[[True]]", "mask-shape"],
    ["[0, 0]", "too-many-indices"],
    ["[0", "syntax"],
  ])("rejects the call itself, and spoils nothing: %s", async (source, code) => {
    const g = ints(1, 2, 3);
    const pending = g.idx(source);
    await expectRejection(() => pending, code);
    await expectRejection(() => g.at(source).assign(0), code);
    expect(await valuesOf(g)).toEqual([1, 2, 3]);
  });
});

describeGpu("a bad index on the device", () => {
  it.each(["a[::2, i]", "a[:, i - 1]", "a[:, i][:, 0]", "a[:0, i]", "a[:, i[i > 0]]"])(
    "has the CPU's message: %s",
    async (source) => {
      const [a, i] = [arange(15).reshape([3, 5]), Int32Array.of(1, 0, 7, -9, 8)];
      const { message } = expectError(() => a.idx(source, { i }), "out-of-bounds");
      expect((await expectOutOfBounds(gpu.upload(a).idx(source, { i: gpu.upload(i) }))).message).toBe(message);
    },
  );

  it("fails the result for good, and no other", async () => {
    const g = ints(1, 2, 3);
    const [bad, good] = [await g.idx`[${ints(0, 3)}]`, await g.idx`[${ints(0, 2)}]`];
    expect([await valuesOf(good), await valuesOf(g)].join(" ")).toBe("1,3 1,2,3");
    await expectOutOfBounds(bad);
    await expectOutOfBounds(bad);
  });

  it.each([
    ["a view", (bad) => bad.idx`[:1]`],
    ["a gather", (bad) => bad.idx`[${[0]}]`],
    ["a mask", (bad) => ints(5, 6).idx`[${bad} > 0]`],
    ["its use as an index", (bad) => ints(5, 6, 7).idx`[${bad}]`],
    ["its use as a value", (bad) => ints(5, 6).at`[:]`.add(bad)],
    ["a write", (bad) => bad.at`[0]`.set(1)],
    ["a gradient", (bad) => ints(5, 6).at`[${[1, 0]}]`.vjp(bad)],
  ])("fails what is computed from the result: %s", async (_, compute) => {
    const bad = await ints(1, 2, 3).idx`[${ints(0, 3)}]`;
    const derived = compute(bad);
    await derived.catch(() => {});
    bad.dispose();
    await expectOutOfBounds(derived);
    await expectOutOfBounds(derived);
  });

  it("fails a new tensor for good", async () => {
    const g = ints(1, 2, 3);
    const result = g.at`[${ints(0, 3)}]`.add(1);
    await expectOutOfBounds(result);
    await expectOutOfBounds(result);
    expect(await valuesOf(g)).toEqual([1, 2, 3]);
  });
});

describeGpu("a failed write in place changes nothing, and rejects the target's next read once", () => {
  it.each([
    ...OPS.map((op) => [op, "out-of-bounds", (g) => g.at`[${ints(0, 1, 3)}]`[inPlace(op)](2)]),
    ["a zero divisor", "value", (g) => g.at`[:]`.assignDiv(ints(2, 0, 2))],
    ["a failed value", "out-of-bounds", async (g) => g.at`[:2]`.assign(await ints(8, 9).idx`[${ints(0, 3)}]`)],
    ["a view's write", "out-of-bounds", async (g) => (await g.idx`[1:]`).at`[${ints(0, 2)}]`.assign(0)],
    ["a read into `out`", "out-of-bounds", (g) => ints(8, 9).idx("[i]", { i: ints(0, 1, 2) }, { out: g })],
  ])("%s", async (_, code, write) => {
    const g = ints(1, 2, 3);
    await write(g);
    await expectRejection(() => g.read(), code);
    expect(await valuesOf(g)).toEqual([1, 2, 3]);
  });

  it("when the bad index is the last of many", async () => {
    const g = gpu.upload(zeros([100_000], "int32"));
    await g.at`[${gpu.upload(arange(100_001))}]`.assignAdd(1);
    await expectOutOfBounds(g);
    expect((await g.read()).toTypedArray().some(Boolean)).toBe(false);
  });

  it("while the writes around it take effect", async () => {
    const g = ints(1, 2, 3);
    for (const last of [1, 3, 2]) await g.at`[${ints(0, last)}]`.assignAdd(10);
    await expectOutOfBounds(g);
    expect(await valuesOf(g)).toEqual([21, 12, 13]);
  });

  it("which for a Variable is that of its next readValue()", async () => {
    const v = new Variable(ints(1, 2, 3));
    await v.scatterAdd(ints(0, 3), 1);
    await expectOutOfBounds(v.readValue());
    expect(await valuesOf(v.readValue())).toEqual([1, 2, 3]);
  });
});
