/** A JavaScript side in Node. Its argument names the library. */
import { readFile } from "node:fs/promises";
import { createInterface } from "node:readline";
import type { Job } from "./protocol.js";
import { Runner, type Driver } from "./runner.js";
import { weigh } from "./weigh.js";

function inWorkspace(threads: number, isCopiedOut: boolean): () => Promise<Driver> {
  return async () => (await import("../drivers/workspace.js")).workspaceDriver(threads, isCopiedOut);
}

/** A process loads its own library alone. */
const DRIVERS = {
  ndidx: async (): Promise<Driver> => (await import("../drivers/ndidx.js")).ndidx,
  seasoned: async (): Promise<Driver> => (await import("../drivers/seasoned.js")).season(),
  compiled: async (): Promise<Driver> => (await import("../drivers/compiled.js")).compiled,
  "1 thread": inWorkspace(1, false),
  "2 threads": inWorkspace(2, false),
  "1 copied out": inWorkspace(1, true),
  "2 copied out": inWorkspace(2, true),
  "tfjs cpu": async (): Promise<Driver> => (await import("../drivers/tfjs.js")).startTfjs("cpu"),
  "tfjs wasm": async (): Promise<Driver> => (await import("../drivers/tfjs.js")).startTfjs("wasm"),
  "numpy-ts": async (): Promise<Driver> => (await import("../drivers/numpy-ts.js")).numpyTs,
  scijs: async (): Promise<Driver> => (await import("../drivers/scijs.js")).scijs,
};

export type DriverName = keyof typeof DRIVERS;

// Standard output is for answers.
console.log = console.error;
const runner = new Runner(await DRIVERS[process.argv[2] as DriverName](), readFile);
for await (const line of createInterface({ input: process.stdin })) {
  const [command, job] = JSON.parse(line) as ["prepare" | "turn" | "weigh", Job];
  const answer = await (command === "weigh" ? weigh(runner, job) : runner[command](job));
  process.stdout.write(`${JSON.stringify(answer)}\n`);
}
