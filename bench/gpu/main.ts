/**
 * The built package on a WebGPU device, beside tfjs and a plain copy. With no adapter, it starts again on SwiftShader.
 *
 *     npm run bench:gpu -- [--side 1024] [--turns 5] [--only NAME]
 */
import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { isDeepStrictEqual } from "node:util";
import { Command } from "commander";
import { openDevice, softwareGpuEnvironment } from "../../scripts/software-gpu.js";
import { numberWithin } from "../arguments.js";
import { alternate, type Turn } from "../measure.js";
import { copySide, expected, ndidxSide, startTfjs, tfjsSide, type Side } from "./sides.js";
import { createArrays, WORKLOADS } from "./workloads.js";

interface Options {
  side: number;
  turns: number;
  only: string;
}

const TURN_MS = 100;

/** Each call is timed until the device has finished it. */
function turnOn({ queue }: GPUDevice, { submit }: Side): Turn {
  return async () => {
    const start = performance.now();
    let calls = 0;
    for (; calls === 0 || performance.now() - start < TURN_MS; calls++) {
      await submit();
      await queue.onSubmittedWorkDone();
    }
    return (performance.now() - start) / calls;
  };
}

function printAdapter({ vendor, architecture, device, description, isFallbackAdapter }: GPUAdapterInfo): void {
  const name = [vendor, architecture, device, description].filter(Boolean).join(", ");
  console.log(`Adapter: ${name}`);
  if (isFallbackAdapter || /swiftshader|llvmpipe|basic render/i.test(name)) {
    console.log("This is a software adapter. Its figures tell nothing about real GPUs.");
  }
}

function printRow(name: string, index: string, ...figures: string[]): void {
  console.log(name.padEnd(24) + index.padEnd(20) + figures.map((figure) => figure.padStart(12)).join(""));
}

async function run(device: GPUDevice, { side, turns, only }: Options): Promise<void> {
  const refusals: string[] = [];
  device.addEventListener("uncapturederror", ({ error }) => void refusals.push(error.message));
  printAdapter(device.adapterInfo);
  console.log(`tfjs ${await startTfjs(device)}, Node ${process.versions.node}, ${cpus()[0]?.model.trim()}`);
  console.log(`a is float32[${side}, ${side}]; the mask is half true; indices are int32; all are on the device.`);
  console.log(
    `A time runs until the device is done, and is the median of ${turns} alternating turns of ${TURN_MS} ms.`,
  );
  console.log("The copy moves as many bytes as the index selects. tfjs reports no bad index; ndidx checks each.\n");
  printRow("workload", "index", "copy ms", "tfjs ms", "ndidx ms", "tfjs/ndidx", "copy/ndidx");

  const arrays = createArrays(side);
  const workloads = WORKLOADS.filter(({ name }) => name.includes(only));
  const caveats = [...new Set(workloads.flatMap(({ caveat }) => caveat ?? []))];
  const markOf = (caveat?: string): string => (caveat ? ` (${caveats.indexOf(caveat) + 1})` : "");
  for (const workload of workloads) {
    const { name, root, index, caveat } = workload;
    const { bytes, ...result } = expected(workload, arrays);
    const checked = {
      tfjs: await tfjsSide(workload, arrays),
      ndidx: await ndidxSide(device, workload, arrays, result.shape),
    };
    for (const [who, { first }] of Object.entries(checked)) {
      if (!isDeepStrictEqual(first, result)) throw new Error(`${name}: ${who} differs from the CPU`);
    }
    const sides = [copySide(device, bytes), checked.tfjs, checked.ndidx];
    const [copy, theirs, ours] = await alternate(
      sides.map((each) => turnOn(device, each)),
      turns,
    );
    for (const each of sides) each.dispose();
    if (refusals.length > 0) throw new Error(`${name}: the device refused work: ${refusals[0]}`);
    const figures = [copy, theirs, ours, theirs / ours, copy / ours].map((figure) => figure.toPrecision(3));
    printRow(name + markOf(caveat), root + index, ...figures);
  }
  for (const caveat of caveats) console.log(`${markOf(caveat)} ${caveat}.`);
}

/** The driver's variables count only when a process starts. Gives the exit code. */
function restartOnSoftware(): number {
  const added = softwareGpuEnvironment();
  if (added.VK_ICD_FILENAMES === undefined || added.VK_ICD_FILENAMES === process.env.VK_ICD_FILENAMES) {
    throw new Error("there is no WebGPU adapter");
  }
  const args = [...process.execArgv, ...process.argv.slice(1)];
  return spawnSync(process.execPath, args, { env: { ...process.env, ...added }, stdio: "inherit" }).status ?? 1;
}

const options = new Command("npm run bench:gpu --")
  .option("--side <size>", "the matrix's side, which also scales the other arrays", numberWithin(128, 4096), 1024)
  .option("--turns <count>", "how many turns each side has", numberWithin(1, 1000), 5)
  .option("--only <text>", "time only the workloads whose name has this text", "")
  .parse()
  .opts<Options>();

const device = await openDevice();
try {
  if (device) await run(device, options);
  else process.exitCode = restartOnSoftware();
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
} finally {
  device?.destroy();
}
