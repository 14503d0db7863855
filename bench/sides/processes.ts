/** Sides in child processes, which answer each line of JSON with one. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import type { Side } from "./protocol.js";
import type { DriverName } from "./worker.js";

const beside = (file: string): string => fileURLToPath(new URL(file, import.meta.url));

function start(name: string, command: string, args: readonly string[], advice = ""): Side {
  const child = spawn(command, args, { stdio: ["pipe", "pipe", "inherit"] });
  const ended = once(child, "close").then(
    () => "it stopped",
    (error: Error) => error.message,
  );
  // A write to a child that has stopped fails, which `ask` reports when no answer comes.
  child.stdin.on("error", () => {});
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    name,
    async ask(...request): Promise<never> {
      child.stdin.write(`${JSON.stringify(request)}\n`);
      const answer = await answers.next();
      if (answer.done) throw new Error(`no answer from ${name} (${await ended})${advice}`);
      return JSON.parse(answer.value) as never;
    },
    async close(): Promise<void> {
      child.stdin.end();
      await ended;
    },
  };
}

const PYTHON = process.env.PYTHON ?? "python3";

export function startNumPy(): Side {
  const advice = ": PYTHON has to name a Python with NumPy 2.3 or later";
  return start("NumPy", PYTHON, [beside("peer.py"), "numpy"], advice);
}

export function startPython(name: string, library: "torch" | "jax", threads: number): Side {
  const advice = `: PEERS_PYTHON has to name a Python that can import ${library}`;
  return start(name, process.env.PEERS_PYTHON ?? PYTHON, [beside("peer.py"), library, String(threads)], advice);
}

export function startNode(driver: DriverName, flags: readonly string[] = [], name: string = driver): Side {
  return start(name, process.execPath, [...process.execArgv, ...flags, beside("worker.ts"), driver]);
}
