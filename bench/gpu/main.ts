/**
 * The built package on a WebGPU device, beside tfjs. With no adapter, it starts again on SwiftShader.
 *
 *     npm run bench:gpu -- [--side 1024] [--turns 5] [--only NAME]
 */
import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { Command } from "commander";
import { openDevice, softwareGpuEnvironment } from "../../scripts/software-gpu.js";
import { numberWithin } from "../arguments.js";
import { alternate, type Turn } from "../measure.js";
import { summarize, toText, type Cell } from "../table.js";
import { arraysOf, expected, ndidxSide, startTfjs, tfjsSide, type Result, type Side } from "./sides.js";
import { statementsOf } from "./statements.js";
import { subscriptsOf, type Workload } from "./workloads.js";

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

/** A subscript's result has to be the CPU's, and a statement's within this share of its largest element. */
const TOLERANCE = 1e-5;

function isClose({ shape, values }: Result, wanted: Result, tolerance: number): boolean {
  const slack = tolerance * wanted.values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return (
    shape.join() === wanted.shape.join() && wanted.values.every((value, k) => Math.abs(values[k] - value) <= slack)
  );
}

/** The milliseconds of tfjs and of ndidx. */
async function timesOf(device: GPUDevice, workload: Workload, turns: number): Promise<number[]> {
  const arrays = arraysOf(workload);
  const result = expected(workload, arrays);
  const sides = {
    tfjs: await tfjsSide(workload, arrays),
    ndidx: await ndidxSide(device, workload, arrays, result.shape),
  };
  for (const [who, { first }] of Object.entries(sides)) {
    if (!isClose(first, result, workload.isProgram ? TOLERANCE : 0))
      throw new Error(`${workload.name}: ${who} differs from the CPU`);
  }
  const all = Object.values(sides);
  const times = await alternate(
    all.map((side) => turnOn(device, side)),
    turns,
  );
  for (const side of all) side.dispose();
  return times;
}

async function run(device: GPUDevice, { side, turns, only }: Options): Promise<void> {
  const refusals: string[] = [];
  device.addEventListener("uncapturederror", ({ error }) => void refusals.push(error.message));
  printAdapter(device.adapterInfo);
  console.log(`tfjs ${await startTfjs(device)}, Node ${process.versions.node}, ${cpus()[0]?.model.trim()}`);
  console.log(
    `A time runs until the device is done, and is the median of ${turns} alternating turns of ${TURN_MS} ms.`,
  );

  for (const [caption, all] of Object.entries({ Subscripts: subscriptsOf(side), Statements: statementsOf(side) })) {
    const workloads = all.filter(({ name }) => name.includes(only));
    const caveats = [...new Set(workloads.flatMap(({ caveat }) => caveat ?? []))];
    const markOf = (caveat?: string): string => (caveat ? ` (${caveats.indexOf(caveat) + 1})` : "");
    const rows: Cell[][] = [];
    for (const workload of workloads) {
      const [theirs, ours] = await timesOf(device, workload, turns);
      if (refusals.length > 0) throw new Error(`${workload.name}: the device refused work: ${refusals[0]}`);
      rows.push([workload.name + markOf(workload.caveat), theirs, ours, theirs / ours]);
    }
    const head = ["workload", "tfjs ms", "ndidx ms", "tfjs / ndidx"];
    if (rows.length > 0) console.log(`\n${toText(summarize({ caption, head, rows }, 1))}`);
    for (const caveat of caveats) console.log(`${markOf(caveat)} ${caveat}.`);
  }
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
