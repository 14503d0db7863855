/** What the WebGPU and WGSL specs allow a device to do, and SwiftShader does not. Each device here is made to do it. */
import { expect, it } from "vitest";
import { connect } from "../../src/api/gpu/index.js";
import { arange, IndexingError, nd, zeros } from "../../src/api/index.js";
import { describeGpu, expectRejection, gpu, valuesOf, watchedDevice } from "../support/gpu.js";
import { range } from "../support/grid.js";

/** A device whose shaders are changed before they are compiled. */
async function rewriting(change) {
  const device = await watchedDevice();
  const create = device.createShaderModule.bind(device);
  device.createShaderModule = ({ code }) => create({ code: change(code) });
  return connect(device);
}

function replaced(code, pattern, replacement) {
  const changed = code.replace(pattern, replacement);
  expect(changed, `${pattern} in a shader`).not.toBe(code);
  return changed;
}

const STORE = /(result\[n\]|cells\[at\]) = (.*);/;

/** Every thread that loads out of bounds from an input stores −1. */
function trapping(code) {
  if (!STORE.test(code) || !code.includes("input0")) return code;
  const watched = replaced(code, /\b(input\d)\[([^[\]]*)\]/g, "$1[watched(u32($2), arrayLength(&$1))]");
  return `${watched.replace(STORE, "$1 = select($2, 0xffffffffu, hasStrayed);")}
var<private> hasStrayed: bool;
fn watched(at: u32, length: u32) -> u32 { hasStrayed |= at >= length; return at; }`;
}

describeGpu("a load out of bounds may end a thread, so there is none", () => {
  it.each([
    ["in a branch that is not taken", (a) => a.idx("[4000:][[0, 9]]", {}, { bounds: "fill", fill: 7 }), [7, 7]],
    ["before the start", (a) => a.idx("[::-1][4000:][[0]]", {}, { bounds: "fill", fill: 7 }), [7]],
    ["in a write through a mask", async (a) => (await a.at`a[a > 5]`.assign(7)).idx`[-1:]`, [7]],
  ])("%s", async (_, call, expected) => {
    const strict = await rewriting(trapping);
    expect(await valuesOf(call(strict.upload(arange(4000))))).toEqual(expected);
  });
});

describeGpu("threads may run in any order", () => {
  it("and the bad index that is reported is still the first", async () => {
    const backwards = await rewriting((code) =>
      replaced(
        code,
        /id\.x \+ id\.y \* groups\.x \* WORKGROUP_SIZE/g,
        "groups.x * groups.y * WORKGROUP_SIZE - 1 - ($&)",
      ),
    );
    const i = backwards.upload(nd("i = np.arange(50_000) + 2 ** 40; i[:77] = 0; i"));
    const error = await expectRejection(() => valuesOf(backwards.upload(arange(3)).idx("[i]", { i })), "out-of-bounds");
    expect(error.message).toContain(`i[77] is ${2 ** 40 + 77}`);
  });
});

describeGpu("any allocation may fail", () => {
  it("which rejects that call, changes nothing, and leaves the device and earlier faults as they were", async () => {
    const device = await watchedDevice();
    const [own, create] = [await connect(device), device.createBuffer.bind(device)];
    let countdown = Infinity;
    // A buffer with no usage is invalid, as one is for which there was no memory.
    device.createBuffer = (descriptor) => create(countdown-- === 0 ? { ...descriptor, usage: 0 } : descriptor);
    const [x, i] = [own.upload(zeros([3], "int32")), own.upload(Int32Array.of(2, 2, 0))];
    const failed = await x.idx`[${own.upload(Int32Array.of(7))}]`;
    const kept = [];
    const codes = [];
    for (const k of range(16)) {
      countdown = k;
      device.pushErrorScope("validation");
      const outcome = await own.nd("y = x[x >= 0][i].cumsum(); x[i] += 1; y", { x, i }).catch((error) => error);
      await device.popErrorScope();
      countdown = Infinity;
      if (outcome instanceof IndexingError) codes.push(outcome.code);
      else kept.push(await valuesOf(outcome));
      expect(await valuesOf(x)).toEqual([kept.length, 0, kept.length]);
    }
    expect(codes.filter((code) => code === "limit").length).toBeGreaterThan(5);
    expect(kept.slice(0, 2)).toEqual([
      [0n, 0n, 0n],
      [1n, 2n, 3n],
    ]);
    await expectRejection(() => failed.read(), "out-of-bounds");
  });

  it("also when hundreds of results may have failed", async () => {
    const [g, i] = [gpu.upload(arange(3)), gpu.upload(Int32Array.of(1))];
    const results = await Promise.all(range(600).map((k) => g.idx`[${i} + ${k === 400 ? 9 : 0}]`));
    await expectRejection(() => results[400].read(), "out-of-bounds");
    expect([await valuesOf(results[0]), await valuesOf(results[599])]).toEqual([[1], [1]]);
  });
});

describeGpu("a buffer's size is a multiple of 16 bytes, as ONNX Runtime needs", () => {
  it.each([
    ["an upload", () => gpu.upload(Uint8Array.of(1, 2, 3))],
    ["zeros", () => gpu.zeros(5, "float32")],
    ["a gather", () => gpu.upload(arange(9)).idx`[[0, 1, 2, 3, 4]]`],
    ["a program's result", () => gpu.nd`${gpu.upload(arange(9))}.argsort()`],
  ])("of %s", async (_, make) => expect((await make()).buffer.size % 16).toBe(0));
});
