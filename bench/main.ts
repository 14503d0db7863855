/** The built package beside NumPy and the JavaScript libraries. See `npm run bench -- --help` and docs/performance.md. */
import { rmSync } from "node:fs";
import { mkdtemp } from "node:fs/promises";
import { arch, cpus, tmpdir, totalmem, type } from "node:os";
import { join } from "node:path";
import { Argument, Command, Option } from "commander";
import { numberWithin } from "./arguments.js";
import { writeBlock } from "./publish.js";
import { FORMS } from "./drawn/grid.js";
import { STATEMENTS } from "./drawn/statements.js";
import { grid, statements } from "./sections/drawn.js";
import { memory, selection, tenfold } from "./sections/growth.js";
import { headlineGrid, headlineStatements } from "./sections/headline.js";
import { firstCall, start } from "./sections/latency.js";
import { calls, libraries, numpy } from "./sections/speed.js";
import { chromium, chromiumStatements, compiled, noEval, seasoned } from "./sections/variants.js";
import { chromiumWorkspace, workspace, workspaceStatements } from "./sections/workspace.js";
import { Session, withSides } from "./session.js";
import { startNumPy } from "./sides/processes.js";
import type { Data } from "./sides/protocol.js";
import { toMarkdown, toText, type Table } from "./table.js";
import { CALLS, WORKLOADS } from "./workloads.js";

interface Options extends Data {
  readonly turns: number;
  readonly ms: number;
  readonly only: string;
  readonly seed: number;
  readonly verbose: boolean;
  readonly peers: boolean;
  readonly write: boolean;
}

/** The sections whose tables stand in docs/performance.md. */
const HEADLINE = { "headline-statements": headlineStatements, "headline-grid": headlineGrid };

const SECTIONS: Record<string, (session: Session) => Promise<Table>> = {
  ...HEADLINE,
  ...{ grid, statements, numpy, calls, selection, peers: libraries, "first-call": firstCall, start, memory, tenfold },
  ...{ "no-eval": noEval, compiled, seasoned, chromium, "chromium-statements": chromiumStatements },
  ...{ workspace, "workspace-statements": workspaceStatements, "chromium-workspace": chromiumWorkspace },
};

const GROUPS: Partial<Record<string, string[]>> = { all: Object.keys(SECTIONS), headline: Object.keys(HEADLINE) };

async function describeHost(session: Session): Promise<string> {
  const version = await session.numpy.ask("version");
  const [major, minor] = version.split(".").map(Number);
  // Indexing got faster in NumPy 2.3, so an older one would flatter the ratios.
  if (!(major > 2 || (major === 2 && minor >= 3)))
    throw new Error(`NumPy ${version} is too old: 2.3 or later is needed`);
  const machine = `${cpus()[0]?.model.trim()}, ${cpus().length} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  return `${machine}, ${type()} ${arch()}; Node ${process.versions.node}, NumPy ${version}.`;
}

async function run(session: Session, names: readonly string[], write: boolean): Promise<void> {
  const { data, turns, turnMs, seed } = session.settings;
  const host = `${await describeHost(session)} A time is the median of ${turns} turns of ${turnMs} ms. The seed is ${seed}.`;
  console.log(
    `${host}\n${Object.entries(data)
      .map((entry) => entry.join(" "))
      .join(", ")}`,
  );
  for (const name of names) {
    const began = performance.now();
    const table = await SECTIONS[name](session);
    console.log(`\n${name} (${Math.round((performance.now() - began) / 1000)} s)\n${toText(table)}`);
    if (!write || !(name in HEADLINE)) continue;
    await writeBlock("host", host);
    await writeBlock(name, toMarkdown(table));
  }
}

const command = new Command("npm run bench --")
  .addArgument(
    new Argument("[sections...]", "what to measure")
      .choices([...Object.keys(GROUPS), ...Object.keys(SECTIONS)])
      .default(["grid", "statements"]),
  )
  .option("--only <text>", "run only the workloads whose name has this text", "")
  .option("--seed <number>", "what the grid and the statements draw their operands from", numberWithin(0, 2 ** 31), 1)
  .option("--verbose", "print each workload's ratio, times and operands as it ends", false)
  .option("--no-peers", "leave PyTorch and XLA out of the workspace's tables")
  .option("--turns <count>", "how many turns each side has", numberWithin(1, 1000), 5)
  .option("--ms <length>", "how long a turn is", numberWithin(1, 10_000), 50)
  .option("--dtype <name>", "the dtype of the matrix, the table and the bins", "float32")
  .option("--pixels <name>", "the dtype of the image", "uint8")
  .option("--indices <name>", "the dtype of the indices", "int64")
  .option("--side <size>", "the matrix's side, which also scales the other arrays", numberWithin(8, 10_000), 2048)
  .option("--density <share>", "how much of each mask is true", numberWithin(0, 1, { whole: false }), 0.5)
  .option("--transposed", "make the matrix a transposed view", false)
  .addOption(
    // The page describes the usual data, and has every row.
    new Option("--write", "put the headline's tables into docs/performance.md").conflicts([
      "only",
      "peers",
      "dtype",
      "pixels",
      "indices",
      "side",
      "density",
      "transposed",
    ]),
  )
  .parse();

const { turns, ms, only, seed, verbose, peers, write, ...data } = command.opts<Options>();
if (![...FORMS, ...[...STATEMENTS, ...WORKLOADS, ...CALLS].map(({ name }) => name)].some((name) => name.includes(only)))
  command.error(`error: no workload has "${only}" in its name`);
const names = new Set((command.processedArgs[0] as string[]).flatMap((name) => GROUPS[name] ?? name));
if (write && !Object.keys(HEADLINE).some((name) => names.has(name)))
  command.error("error: --write needs a headline section, since docs/performance.md has no other's table");
const folder = await mkdtemp(join(tmpdir(), "ndidx-bench-"));
// The operands can take gigabytes, so they also go when the run is interrupted.
process.on("exit", () => rmSync(folder, { recursive: true }));
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(1));
try {
  await withSides([startNumPy()], ([side]) =>
    run(new Session(side, folder, { data, turns, turnMs: ms, only, seed, verbose, peers }), [...names], write),
  );
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
