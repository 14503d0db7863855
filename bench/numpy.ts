/** NumPy in a child process, which works only while it is being asked. */
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

/** What identifies a result: the hash is of its elements' bytes in C order. */
export interface Fingerprint {
  dtype: string;
  shape: readonly number[];
  sha256: string;
}

type Numbers = Readonly<Record<string, number>>;

/** The functions of `peer.py`. */
interface Commands {
  version(): string;
  create(folder: string, dtype: string, side: number, density: number): string[];
  fingerprint(expression: string, numbers: Numbers): Fingerprint;
  write(statement: string, target: string): Fingerprint;
  time(expression: string, numbers: Numbers, calls: number, milliseconds: number): number;
}

export interface NumPy {
  ask<Name extends keyof Commands>(
    name: Name,
    ...args: Parameters<Commands[Name]>
  ): Promise<ReturnType<Commands[Name]>>;
  close(): void;
}

export function startNumPy(python: string): NumPy {
  const child = spawn(python, [fileURLToPath(new URL("peer.py", import.meta.url))], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  let cause = "it stopped";
  child.on("error", (error) => (cause = error.message));
  // A write to a child that has stopped fails, which `ask` reports when no answer comes.
  child.stdin.on("error", () => {});
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async ask(name, ...args): Promise<never> {
      child.stdin.write(`${JSON.stringify([name, ...args])}\n`);
      const answer = await answers.next();
      if (answer.done)
        throw new Error(`no answer from NumPy (${cause}): set PYTHON to a Python with NumPy 2.3 or later`);
      return JSON.parse(answer.value) as never;
    },
    close: (): void => void child.stdin.end(),
  };
}

/** Indexing got faster in NumPy 2.3, so an older one would flatter the ratios. */
export function checkVersion(version: string): void {
  const [major, minor] = version.split(".").map(Number);
  if (!(major > 2 || (major === 2 && minor >= 3)))
    throw new Error(`NumPy ${version} is too old: 2.3 or later is needed`);
}
