/** Work that is recorded into the caller's encoder. */
import { expect, it } from "vitest";
import { arange } from "../../src/api/index.js";
import { deviceCalls } from "../support/device-calls.js";
import { describeGpu, device, expectRejection, gpu, valuesOf } from "../support/gpu.js";

const ints = (...values) => gpu.upload(Int32Array.from(values));
const submit = (encoder) => device.queue.submit([encoder.finish()]);

/** Would overwrite or destroy any buffer of recorded work that had gone back to a pool. */
async function churn() {
  const g = gpu.upload(arange(100));
  for (let n = 0; n < 3; n++)
    await valuesOf(gpu.nd("g[i] = np.sort(-g)[:3].cumsum(); g[g > n]", { g, n, i: [5, 5, 9] }));
}

describeGpu("record", () => {
  it("submits nothing, and the work runs among the caller's own commands", async () => {
    const [x, before, after, encoder] = [
      ints(1, 2, 3, 4),
      ints(9, 8, 7, 6),
      ints(0, 0, 0, 0),
      device.createCommandEncoder(),
    ];
    encoder.copyBufferToBuffer(before.buffer, 0, x.buffer, 0, 16);
    const calls = await deviceCalls(() => gpu.record(encoder, () => gpu.nd`${x}[1:] += ${x}[:-1]`));
    encoder.copyBufferToBuffer(x.buffer, 0, after.buffer, 0, 16);
    expect([calls.submits, await valuesOf(x)]).toEqual([0, [1, 2, 3, 4]]);
    submit(encoder);
    expect(await valuesOf(after)).toEqual([9, 17, 15, 13]);
  });

  it("keeps all that the work needs until then, whatever other calls do", async () => {
    const [x, encoder] = [ints(3, 1, 2), device.createCommandEncoder()];
    const result = await gpu.record(encoder, async () => {
      const sorted = await gpu.nd`np.sort(${x}).cumsum() * ${[1, 10, 100]}`;
      const changed = await sorted.at`[${[0, 0]}]`.set([5, 6]);
      sorted.dispose();
      return changed;
    });
    await churn();
    submit(encoder);
    expect(await valuesOf(result)).toEqual([6n, 30n, 600n]);
  });

  it("serves encoders that are submitted in another order, and calls that are not awaited", async () => {
    const [x, first, second] = [ints(1, 2), device.createCommandEncoder(), device.createCommandEncoder()];
    await gpu.record(first, () => void gpu.nd`${x}[${[0, 0]}] = ${x}.sum() * ${[1, 10]}`);
    await gpu.record(second, () => void x.at`[${[1, 1]}]`.assign([3, 4]));
    submit(second);
    submit(first);
    expect(await valuesOf(x)).toEqual([50, 4]);
  });

  it("leaves a bad index to read(), as ever", async () => {
    const [x, i, encoder] = [ints(1, 2), ints(5), device.createCommandEncoder()];
    const [picked] = await gpu.record(encoder, () => Promise.all([x.idx`[${i}]`, x.at`[${i}]`.assign(0)]));
    await churn();
    submit(encoder);
    for (const failed of [picked, x]) await expectRejection(() => failed.read(), "out-of-bounds");
    expect(await valuesOf(x)).toEqual([1, 2]);
  });

  it.each([
    ["a mask's count", "unsupported", (x) => x.idx`a[a > 1]`],
    ["a Python number", "unsupported", (x) => gpu.nd`int(${x}[0])`],
    ["read()", "unsupported", (x) => x.read()],
    ["another record", "value", () => gpu.record(device.createCommandEncoder(), () => 0)],
  ])("refuses %s, and ends", async (_, code, call) => {
    const [x, encoder] = [ints(1, 2), device.createCommandEncoder()];
    await expectRejection(() => gpu.record(encoder, () => call(x)), code);
    submit(encoder);
    expect(await valuesOf(x.idx`a[a > 1]`)).toEqual([2]);
  });

  it("takes an encoder and a function", async () => {
    await expectRejection(() => gpu.record(device, () => 0), "value");
    await expectRejection(() => gpu.record(device.createCommandEncoder()), "value");
  });
});
