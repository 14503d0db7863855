/**
 * The built package beside NumPy, on the same arrays:
 *
 *     npm run bench -- [--dtype float32] [--side 2048] [--density 0.5] [--turns 9] [--only NAME]
 */
import { deepStrictEqual } from "node:assert";
import { createHash } from "node:crypto";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import type * as Api from "../src/api/index.js";
import type * as Npy from "../src/io/npy.js";
import { alternate, geometricMean, TURN_MS, turnOf } from "./measure.js";
import { checkVersion, startNumPy, type Fingerprint, type NumPy } from "./numpy.js";
import { CALLS, READS, VIEW, WRITES, type Arrays, type Numbers, type Workload } from "./workloads.js";

interface Options {
  dtype: string;
  side: number;
  density: number;
  turns: number;
  only: string;
}

/** Calls this short are timed in batches, or the clock would cost more than they do. */
const BATCH = 1000;

const built = (entry: string): Promise<unknown> => import(new URL(`../dist/${entry}.js`, import.meta.url).href);
const { tensor, zeros } = (await built("index")) as typeof Api;
const { decodeNpy } = (await built("npy")) as typeof Npy;

function numberWithin(least: number, greatest: number): (text: string) => number {
  return (text) => {
    if (Number(text) >= least && Number(text) <= greatest) return Number(text);
    throw new InvalidArgumentError(`It has to be from ${least} to ${greatest}.`);
  };
}

async function createArrays(numpy: NumPy, { dtype, side, density }: Options): Promise<Arrays> {
  const folder = await mkdtemp(join(tmpdir(), "ndidx-bench-"));
  try {
    const arrays: Record<string, Api.Tensor> = {};
    for (const name of await numpy.ask("create", folder, dtype, side, density)) {
      arrays[name] = tensor(decodeNpy(await readFile(join(folder, `${name}.npy`))));
    }
    return arrays as Arrays;
  } finally {
    await rm(folder, { recursive: true });
  }
}

function fingerprintOf(result: Api.Tensor): Fingerprint {
  const sha256 = createHash("sha256")
    .update(result.toTypedArray() as Uint8Array)
    .digest("hex");
  return { dtype: result.dtype, shape: [...result.shape], sha256 };
}

function printRow(name: string, expression: string, ...figures: string[]): void {
  console.log(name.padEnd(29) + expression.padEnd(26) + figures.map((figure) => figure.padStart(10)).join(""));
}

/** The cost of an update has to follow the selection, not the target. */
async function timeFewRows({ table, ids, dy }: Arrays, turns: number): Promise<void> {
  const [rows, columns] = table.shape;
  const [few, values] = [ids.idx`[:100]`, dy.idx`[:100]`];
  const larger = zeros([10 * rows, columns], table.dtype);
  // The rows are spread over the whole of each table.
  const spread = tensor(BigInt64Array.from(few.toTypedArray() as BigInt64Array, (id) => 10n * id));
  const sides = [
    [table, few],
    [larger, spread],
  ].map(([target, at]) => turnOf(() => target.at`[${at}]`.assignAdd(values), 10));
  const [ofSmall, ofLarge] = (await alternate(sides, turns)).map((ms) => (1000 * ms).toFixed(1));
  console.log(`Adding to 100 rows in place takes ${ofSmall} µs of ${rows} rows and ${ofLarge} µs of ${10 * rows}.`);
}

async function run(numpy: NumPy, options: Options): Promise<void> {
  const { dtype, side, density, turns, only } = options;
  const version = await numpy.ask("version");
  checkVersion(version);
  console.log(`NumPy ${version}, Node ${process.versions.node}, ${cpus()[0]?.model.trim()}`);
  console.log(`a is ${dtype}[${side}, ${side}]; masks are ${100 * density}% true; indices are int64.`);
  console.log(
    `A time is the median of ${turns} alternating turns of ${TURN_MS} ms. A ratio is NumPy's time over ndidx's.`,
  );

  // The elements of `a` are spread evenly from 0 to 100.
  const numbers: Numbers = {
    k: Math.ceil(side / 8),
    x: Math.floor(50 - 50 * density),
    y: Math.ceil(50 + 50 * density),
  };
  const operands = { ...(await createArrays(numpy, options)), ...numbers };
  for (const { name, numpy: expression, ndidx } of [...READS, ...CALLS]) {
    deepStrictEqual(
      fingerprintOf(ndidx(operands)),
      await numpy.ask("fingerprint", expression, numbers),
      `${name}: the results differ`,
    );
  }

  const table = async (workloads: readonly Workload[], calls: number): Promise<number[]> => {
    const ratios: number[] = [];
    console.log();
    printRow("workload", "expression", "NumPy µs", "ndidx µs", "ratio");
    for (const { name, numpy: expression, ndidx } of workloads.filter(({ name }) => name.includes(only))) {
      const peer = (): Promise<number> => numpy.ask("time", expression, numbers, calls, TURN_MS);
      const [theirs, ours] = await alternate([peer, turnOf(() => ndidx(operands), calls)], turns);
      ratios.push(theirs / ours);
      const times = [theirs, ours].map((ms) => (1000 * ms).toFixed(ms < 0.1 ? 2 : 0));
      printRow(name, expression, ...times, (theirs / ours).toFixed(2));
    }
    return ratios;
  };
  const ratios = await table(READS, side < 256 ? 100 : 1);
  // The writes come after the reads, whose operands they change.
  for (const { name, target, numpy: statement, ndidx } of WRITES) {
    deepStrictEqual(
      fingerprintOf(ndidx(operands)),
      await numpy.ask("write", statement, target),
      `${name}: the results differ`,
    );
  }
  ratios.push(...(await table(WRITES, 1)));
  if (ratios.length > 1) printRow(`geometric mean of ${ratios.length}`, "", "", "", geometricMean(ratios).toFixed(2));
  await table(CALLS, BATCH);

  const large = { ...operands, t: zeros([1024, 512, 512], "float32") };
  const views = [operands, large].map((each) => turnOf(() => VIEW.ndidx(each), BATCH));
  const [ofSmall, ofLarge] = (await alternate(views, turns)).map((ms) => (1e6 * ms).toFixed(0));
  console.log(`\n${VIEW.numpy} takes ${ofSmall} ns of a 640-byte tensor and ${ofLarge} ns of a 1 GB one.`);
  await timeFewRows(operands, turns);
}

const options = new Command("npm run bench --")
  .option("--dtype <name>", "the dtype of the matrix and the table", "float32")
  .option("--side <size>", "the matrix's side, which also scales its indices and masks", numberWithin(8, 16384), 2048)
  .option("--density <share>", "how much of each mask is true", numberWithin(0, 1), 0.5)
  .option("--turns <count>", "how many turns each side has", numberWithin(1, 1000), 9)
  .option("--only <text>", "time only the workloads whose name has this text", "")
  .parse()
  .opts<Options>();

const numpy = startNumPy(process.env.PYTHON ?? "python3");
try {
  await run(numpy, options);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
} finally {
  numpy.close();
}
