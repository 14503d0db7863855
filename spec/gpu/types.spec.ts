/** The declarations of `ndidx/webgpu`, as a program that depends on the built package sees them. */
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";

const project = join(import.meta.dirname, "../..");
const folder = mkdtempSync(join(tmpdir(), "ndidx-types-"));
afterAll(() => rmSync(folder, { recursive: true }));

const CONSUMER = `
import { zeros, type Tensor } from "ndidx";
import { gather } from "ndidx/tf";
import { connect, type Gpu, type GpuTensor } from "ndidx/webgpu";

declare const device: GPUDevice;
const gpu: Gpu = await connect(device);
const g = gpu.upload(zeros([3], "float32"));
const doubled: GpuTensor = await gpu.nd\`\${g} * 2\`;
const count: number = await gpu.record(device.createCommandEncoder(), () => gpu.nd<number>("len(g)", { g }));
const rows: Promise<GpuTensor<"float32">> = gather(g, [0, 1]);
const back: Tensor<"float32"> = await (await g.idx\`[\${await rows}]\`).read();
const buffer: GPUBuffer = g.buffer;
// @ts-expect-error: a buffer is no device
await connect(buffer);
// @ts-expect-error: a read is a promise
g.idx\`[0]\`.shape;
`;

it("types a program that has WebGPU's types from TypeScript's DOM library alone", () => {
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(project, join(folder, "node_modules/ndidx"), "junction");
  writeFileSync(join(folder, "consumer.mts"), CONSUMER);
  const tsc = join(project, "node_modules/typescript/bin/tsc");
  const args = [tsc, "--strict", "--noEmit", "--module", "nodenext", "--target", "es2022", "consumer.mts"];
  const { status, stdout } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});
