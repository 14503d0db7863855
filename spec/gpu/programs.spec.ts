/** Programs on the device. A sample of NumPy's cases runs; `EFFORT=20` runs them all. */
import { expect, it } from "vitest";
import { GpuTensor } from "../../src/api/gpu/index.js";
import { arange, nd, tensor } from "../../src/api/index.js";
import { Variable } from "../../src/tf/index.js";
import { bindingsOf, differences, loadCases, raises, textOf } from "../programs/fixtures.js";
import { runOnDevice, toHost } from "../support/device-programs.js";
import { describeGpu, expectRejection, gpu, valuesOf } from "../support/gpu.js";
import { seeded } from "../support/random.js";

const ints = (...values) => gpu.upload(Int32Array.from(values));
const floats = (...values) => gpu.upload(Float32Array.from(values));

describeGpu("a program on the device", () => {
  it("gives NumPy's answers, unless it is refused for its doubles", { timeout: 600_000 }, async () => {
    const cases = seeded(Number(process.env.SEED ?? 1))
      .shuffled(loadCases())
      .slice(0, 100 * Number(process.env.EFFORT ?? 1));
    const [faults, refused] = [[], []];
    for (const example of cases) {
      const { outcome, after } = await runOnDevice(example.source, bindingsOf(example));
      const { code, message } = outcome.error ?? {};
      if (code === "unsupported" && message.includes("on float64") && !raises(example)) refused.push(example);
      else
        faults.push(
          ...differences(example, outcome, after, { ignoresViews: true }).map((own) => `${example.source}: ${own}`),
        );
    }
    expect(faults).toEqual([]);
    expect(refused.length).toBeLessThan(cases.length / 3);
  });

  it.each([
    "x[i], x[:, j], x[i[1]], x[i, j], np.take_along_axis(x, x.argsort(1), 1)",
    "x[i, j] = [7, 8, 9]; np.add.at(x, i, 1); np.bincount(j), np.repeat(i, j), np.signbit(-x[0])",
    "x.var(1, ddof=0.5), x.std(), x.mean(1, where=x > 1), (x.astype(np.uint8) / 255).astype(np.float32), x ** 3",
    "s = float(x.max()) / 3; x[0] * s, s, x[int(x[0, 2]):], x[:, x[0].argmax()]",
    "d = x.astype(float); d[1, 1, None] += 0.5; d[0, 0] *= d[0, 1]; np.sort(-d)",
    "r = x[i[0]]; r[:] = 0; x[1:] += x[:-1]; x[:, ::-1] = x; x[x[:, 0] > 3, 1] = -1",
    "y = x * 2 if x.any() else x; y.sum(int(j[1])) if y.max() > 5 else y",
  ])("gives what the CPU does with int64 indices: %s", async (source) => {
    const bindings = {
      x: nd("np.float32([[0, 1, 2, 5], [4, 4, 6, 6], [8, 8, 8, 8]])"),
      i: tensor([2n, -3n, 2n]),
      j: tensor([3n, 0n, 3n]),
    };
    const { outcome, after } = await runOnDevice(source, bindings);
    const rounded = (value) => textOf(value).replace(/(\.\d{5})\d+/g, "$1");
    expect(rounded([outcome, after])).toBe(rounded([{ value: nd(source, bindings) }, bindings]));
  });

  it("gives views of its operands, and takes variables, objects and what nd gave", async () => {
    const [x, v] = [ints(1, 2, 3, 4), new Variable(ints(10, 20))];
    const view = await gpu.nd("v += 1; cfg.x[part]", { v, cfg: { x }, part: nd("np.s_[::-2]") });
    expect(view.buffer).toBe(x.buffer);
    expect([await valuesOf(view), await valuesOf(v.readValue())]).toEqual([
      [4, 2],
      [11, 21],
    ]);
  });

  it("gives tensors on the device also of operands on the host, and may write to nested arrays", async () => {
    const list = [1, 2, 3];
    const results = await gpu.nd("list[0] = x[1]; list, t[1:]", { list, t: arange(3), x: ints(7, 8) });
    expect(results).toEqual([expect.any(GpuTensor), expect.any(GpuTensor)]);
    expect(textOf([await toHost(results), list])).toBe("[[int64[3] [8, 2, 3], int32[2] [1, 2]], [1, 2, 3]]");
  });

  it("keeps its place among calls that are not awaited, though it has to wait twice", async () => {
    const x = ints(1, 2, 3);
    const source = "x[0] = 5 if x[1] == 2 else 6; x[x > 2]";
    const calls = [gpu.nd(source, { x }), gpu.nd`${x}[1] = 9`, gpu.nd(source, { x })];
    expect((await toHost(await Promise.all(calls))).map((own) => own?.toArray())).toEqual([
      [5, 3],
      undefined,
      [6, 9, 3],
    ]);
  });
});

describeGpu("a program's errors on the device", () => {
  it.each([
    ["syntax", "x[0] = 1; x +", [0, 0]],
    ["unknown-name", "x[0] = 1; np.nope(x)", [0, 0]],
    ["out-of-bounds", "x[0] = 1; x[[9]] = 2; x[1] = 3", [1, 0]],
    ["broadcast", "x[0] = 1; x[:] = [1, 2, 3]", [1, 0]],
    ["unsupported", "x[0] = 1; x[1] = (x / 3).sum(); x[0] = 2", [1, 0]],
    ["unsupported", "x[0] = int(x[1]) + 1; x[1] = 2 if x[0] else 3; x * 0.5", [1, 2]],
    ["value", "x[0] = 1; host[0] = 1", [1, 0]],
  ])("%s leaves the earlier statements done: %s", async (code, source, after) => {
    for (const x of [ints(0, 0), ints(0, 0)]) {
      await expectRejection(() => gpu.nd(source, { x, host: arange(2) }), code);
      expect(await valuesOf(x)).toEqual(after);
    }
  });

  it("points at the arithmetic in float64, and says what to write", async () => {
    const img = gpu.upload(Uint8Array.of(51, 255));
    const { message } = await expectRejection(() => gpu.nd("y = img / 255\ny[::-1] - 1", { img }), "unsupported");
    expect(message).toMatch(/^line \d: .* on float64\n.*\n +\^+ .*np\.float32\(255\)/);
    expect(await valuesOf(gpu.nd`${img} / np.float32(255)`)).toEqual([Math.fround(0.2), 1]);
  });

  it.each([
    ["d.max(), d + 1", "d + 1"],
    ["p = k / 2\nq = np.abs(d)\np", "k / 2"],
    ["k.sum(), k.mean()", "k.mean()"],
    ["(f.astype(float) * f).astype(np.float16)", "f.astype(float) * f"],
    ["(f / k).astype(np.float32)", "f / k"],
  ])("refuses %j at %s", async (source, part) => {
    const bindings = { d: gpu.upload([1.5]), k: ints(1, 2), f: floats(1) };
    const { span } = await expectRejection(() => gpu.nd(source, bindings), "unsupported");
    expect(source.slice(...span)).toBe(part);
  });

  it("a bad index stops the later writes, and each of their targets tells of it once", async () => {
    const [x, y, z] = [ints(0, 0), ints(0, 0), ints(0, 0)];
    await gpu.nd("x[0] = 1\npicked = x[i]\ny[0] = 2\nz[1] = 3\npicked[:1].size", { x, y, z, i: ints(0, 7) });
    for (const target of [y, z])
      expect((await expectRejection(() => target.read(), "out-of-bounds")).message).toMatch(/^line 2: index 7/);
    expect(await Promise.all([x, y, z].map(valuesOf))).toEqual([
      [1, 0],
      [0, 0],
      [0, 0],
    ]);
  });

  it("a bad index fails every new result for good, and what is computed from one", async () => {
    const [x, i] = [floats(1, 2), ints(0, 7)];
    const [picked, other] = await gpu.nd("x[i], x + 1", { x, i });
    const later = await gpu.nd("y = 1\nother.sum()", { other });
    for (const failed of [picked, other, later, later])
      expect((await expectRejection(() => failed.read(), "out-of-bounds")).message).toMatch(/^index 7/);
  });

  it.each(["y = x[i]; len(x)", "x[i] = 1; int(x[0])", "x[i] = 1; x[x > 0]", "x[:, None][i[1]]", "x[i].tolist()"])(
    "a bad index rejects a call that reads back, or that leaves nothing to tell of it: %s",
    async (source) => {
      const x = ints(0, 0);
      await gpu.nd("x[i] = 0", { x, i: ints(1) });
      await expectRejection(() => gpu.nd(source, { x, i: ints(0, 7) }), "out-of-bounds");
      expect(await valuesOf(x)).toEqual([0, 0]);
    },
  );

  it.each([
    "2 ** i",
    "np.bincount(i)",
    "np.zeros(i[1])",
    "np.repeat(i, i)",
    "i[::i[0]]",
    "1 // int(i[0])",
    "i[[0, 0]][i - 2]",
  ])("%s has the CPU's message", async (source) => {
    const i = tensor(Int32Array.of(0, -3));
    const { outcome } = await runOnDevice(source, { i });
    expect(() => nd(source, { i })).toThrow(outcome.error);
  });
});
