import { deepStrictEqual } from "node:assert";
import { describe, expect, it } from "vitest";
import { arange, tensor, zeros } from "../../src/api/index.js";
import { describeGpu, DEVICE_DTYPES, expectAsOnCpu, expectRejection, gpu, valuesOf } from "../support/gpu.js";
import { range } from "../support/grid.js";
import { randomItem, storageOf } from "../support/operands.js";
import { seeded } from "../support/random.js";
import { inPlace, OPS } from "../support/writes.js";

const of = (dtype, values) => tensor(values, { dtype });

function random(dtype, length) {
  const choose = seeded(length);
  const items = range(length).map(() => randomItem(dtype, choose));
  return tensor({ data: storageOf(dtype, items), dtype, shape: [length] });
}

describeGpu("every dtype but object", () => {
  it.each(DEVICE_DTYPES)("%s is gathered and set, in byte sizes that are no multiple of 4", (dtype) =>
    expectAsOnCpu({ a: random(dtype, 7), i: of("int32", [6, 0, -1, 3, 2]), x: random(dtype, 5) }, ({ a, i, x }) => [
      a,
      a.idx`[${i}]`,
      a.at`[${i}]`.set(x),
    ]),
  );

  it("object is refused", () => expectRejection(() => gpu.upload(tensor(["a"])), "unsupported"));

  it.each([
    ["float16", Uint16Array.of(0x7c01, 0xfe55, 1, 0x8000)],
    ["float32", new Float32Array(Uint32Array.of(0x7f800001, 0xffc12345, 1, 0x80000000).buffer)],
  ])("the bits of NaN, subnormals and -0 survive a move of %s", async (dtype, data) => {
    const moved = await (await gpu.upload({ data, dtype, shape: [4] }).idx`[${[0, 1, 2, 3]}]`).read();
    const bytes = ({ buffer, byteOffset, byteLength }) => [...new Uint8Array(buffer, byteOffset, byteLength)];
    expect(bytes(moved.toTypedArray())).toEqual(bytes(data));
  });
});

describeGpu("neighbours in one word are safe from each other", () => {
  it.each(["bool", "int8", "float16"])("%s, set by many threads", (dtype) =>
    expectAsOnCpu({ a: random(dtype, 20_001), x: random(dtype, 6667) }, ({ a, x }) => a.at`[1::3]`.assign(x)),
  );

  it.each(["uint8", "int16"])("%s, where sums carry", (dtype) => {
    const i = of(
      "int32",
      range(20_000).map((k) => [0, 1, 3, 6][k % 4]),
    );
    return expectAsOnCpu({ a: random(dtype, 7), i, x: random(dtype, 20_000) }, ({ a, i, x }) => a.at`[${i}]`.add(x));
  });
});

describeGpu("a 64-bit index keeps its high bits", () => {
  const WIDE = [
    ["int64", [2n ** 32n + 1n, -(2n ** 32n) + 2n, -(2n ** 63n), 2n ** 63n - 1n, -2n]],
    ["uint64", [2n ** 32n, 2n ** 64n - 1n, 3n]],
    ["uint32", [2 ** 32 - 1, 2 ** 31, 3]],
  ];

  it.each(WIDE)("%s is refused", async (dtype, [index]) => {
    const read = () => valuesOf(gpu.upload(arange(7)).idx`[${gpu.upload(of(dtype, [index]))}]`);
    expect((await expectRejection(read, "out-of-bounds")).message).toContain(`index ${index} `);
  });

  it.each(WIDE)("%s is clipped, wrapped and filled", (dtype, values) =>
    expectAsOnCpu({ a: arange(7), i: of(dtype, values) }, ({ a, i }) =>
      ["clip", "wrap", "fill"].map((bounds) => a.idx("[i]", { i }, { bounds, fill: -1 })),
    ),
  );
});

describeGpu("NaN, infinities, -0 and subnormals", () => {
  const SPECIAL = [NaN, -Infinity, -1, -0, 0, 1e-45, 1, Infinity];

  it.each([
    ...["a == a", "a != a[::-1]", "a > 0", "~(a <= 0)", "isnan(a - a)", "isnan(a * 0)", "isfinite(a)"].map((mask) => [
      "float32",
      mask,
    ]),
    ["float16", "a >= a[::-1]"],
    ["float64", "(a > 0) | isnan(a)"],
  ])("compare as on the CPU: %s %s", (dtype, mask) =>
    expectAsOnCpu({ a: of(dtype, SPECIAL) }, ({ a }) => a.idx(`a[${mask}]`)),
  );

  it.each(OPS.slice(1))("combine as on the CPU: %s", (op) => {
    // WGSL lets a GPU's own arithmetic flush subnormals.
    const values = ["add", "sub", "mul"].includes(op) ? SPECIAL.filter((x) => x !== 1e-45) : SPECIAL;
    const rows = values.map(() => values);
    return expectAsOnCpu({ a: of("float32", rows) }, ({ a }) => a.at`[${range(rows.length)}]`[op](a.transpose()));
  });
});

describeGpu("repeated positions", () => {
  describe.each(["int32", "float32"])("of %s", (dtype) => {
    it.each(OPS)("take %s in C order", (op) => {
      const tensors = { a: of(dtype, [9000, -700, 50, 1]), i: of("int32", [1, 0, 1, -4, 1, 2]) };
      return expectAsOnCpu({ ...tensors, x: of(dtype, [3, -7, 11, 2, -5, 6]) }, ({ a, i, x }) =>
        a.at`[${i}]`[inPlace(op)](x, { deterministic: true }),
      );
    });
  });

  const many = () =>
    of(
      "int32",
      range(30_000).map((k) => (k * k) % 13),
    );

  it.each(["int32", "complex128"])("keep the last set of %s, whole, across workgroups", (dtype) =>
    expectAsOnCpu({ a: zeros([13], dtype), i: many(), x: random(dtype, 30_000) }, ({ a, i, x }) => a.at`[${i}]`.set(x)),
  );

  it.each(["int32", "float32", "int64"])("lose no addition of %s", (dtype) =>
    expectAsOnCpu({ a: zeros([13], dtype), i: many() }, ({ a, i }) =>
      a.at`[${i}]`.add(dtype === "int64" ? 2 ** 31 : 1),
    ),
  );

  it("round as on the CPU with `deterministic`", () =>
    expectAsOnCpu({ a: zeros([13], "float32"), i: many(), x: random("float32", 30_000) }, ({ a, i, x }) =>
      a.at`[${i}]`.add(x, { deterministic: true }),
    ));
});

describeGpu("a value on the device", () => {
  it.each([
    ["float32", "int32", [1.9, -1.9, 2e9]],
    ["int32", "float32", [16777217, -3, 16777219]],
    ["int32", "uint8", [257, -1, 7]],
    ["int8", "int64", [-128, -1, 127]],
    ["int64", "float32", [2n ** 60n + 2n ** 36n + 1n, -5n, -(2n ** 60n) - 2n ** 36n - 1n]],
    ["float32", "float16", [0.1, 65520, 2049]],
    ["float64", "float32", [0.1, 1e300, 1e-45]],
    ["float32", "float64", [0.1, NaN, 1e-45]],
    ["float32", "bool", [0.5, NaN, -0]],
    ["bool", "complex64", [true, false, true]],
  ])("is cast from %s to %s as on the CPU", (from, to, values) =>
    expectAsOnCpu({ a: zeros([4], to), x: of(from, values) }, ({ a, x }) => a.at`[1:]`.assign(x)),
  );
});

describeGpu("float64 arithmetic is unsupported, never rounded", () => {
  it.each([
    ["in a write", (g) => g.at`[${[0, 0]}]`.assignAdd(0.1)],
    ["in a mask", (g) => g.idx`a[a * 3 > 0.3]`],
  ])("%s", async (_, call) => {
    const g = gpu.upload(tensor([0.1, 0.2]));
    await expectRejection(() => call(g), "unsupported");
    deepStrictEqual(await valuesOf(g), [0.1, 0.2]);
  });
});
