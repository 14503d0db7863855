import { it } from "vitest";
import { arange, tensor } from "../../src/api/index.js";
import { describeGpu, expectRejection, gpu } from "../support/gpu.js";

describeGpu("a host tensor whose buffer was detached", () => {
  it.each([
    ["uploaded", (t) => gpu.upload(t)],
    ["uploaded as a bare array", (t) => gpu.upload(t.data)],
    ["an index", (t) => gpu.upload(arange(4)).idx`[${t}]`],
    ["a value", (t) => gpu.upload(arange(4)).at`[:]`.assign(t)],
  ])("cannot be %s", async (_, use) => {
    const t = tensor(new Int32Array(4));
    structuredClone(t.data.buffer, { transfer: [t.data.buffer] });
    await expectRejection(() => use(t), "value");
  });
});
