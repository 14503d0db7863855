/** Starts workers, in whichever way the host has. */
// eslint-disable-next-line import-x/no-nodejs-modules -- only its types, which no bundle has
import type * as Threads from "node:worker_threads";
import { workerScript, type Greeting } from "./worker.js";

/** A worker that takes longer to start is done without. */
export const PATIENCE = { startMs: 3000 };

/** The wait is counted in steps, so that a caller that is busy meanwhile does not use it up before it hears its workers. */
const WAIT_STEPS = 10;

export interface Thread {
  /** A worker that has started answers `null`. */
  greet(greeting: Greeting | null): void;
  end(): void;
}

interface Events {
  readonly onStart: () => void;
  /** It may be called more than once. */
  readonly onEnd: () => void;
}

/** Node, Deno and Bun have this module. Its name is no literal, so that a bundler for the web does not look for it. */
async function threadsModule(): Promise<typeof Threads | undefined> {
  const host = (globalThis as { process?: Partial<NodeJS.Process> }).process;
  const name = ["node", "worker_threads"].join(":");
  if (!host?.versions?.node) return undefined;
  try {
    return (host.getBuiltinModule?.(name) ??
      (await import(/* @vite-ignore */ /* webpackIgnore: true */ name))) as typeof Threads;
  } catch {
    return undefined;
  }
}

function serverThread({ Worker }: typeof Threads, { onStart, onEnd }: Events): Thread {
  const script = `import("node:worker_threads").then(({ parentPort }) => { ${workerScript("parentPort")} });`;
  // The worker needs none of the process's loaders and flags, which NODE_OPTIONS would pass on too.
  const worker = new Worker(script, { eval: true, execArgv: [], env: {} });
  worker.once("message", onStart).on("error", onEnd).on("exit", onEnd).unref();
  return { greet: (greeting) => worker.postMessage(greeting), end: () => void worker.terminate() };
}

let scriptUrl: string | undefined;

function webThread({ onStart, onEnd }: Events): Thread {
  scriptUrl ??= URL.createObjectURL(new Blob([workerScript("self")], { type: "text/javascript" }));
  const worker = new Worker(scriptUrl, { name: "ndidx" });
  worker.onmessage = onStart;
  worker.onerror = (event): void => {
    event.preventDefault();
    onEnd();
  };
  return { greet: (greeting) => worker.postMessage(greeting), end: () => worker.terminate() };
}

function newThread(threads: typeof Threads | undefined, events: Events): Thread | undefined {
  try {
    return threads ? serverThread(threads, events) : webThread(events);
  } catch {
    // Electron's pages have the module, but only the web's workers.
    return threads && newThread(undefined, events);
  }
}

/** Adds a worker to `started` once it says that it has started, and takes it out again when it ends. */
function startThread(threads: typeof Threads | undefined, started: Set<Thread>): Promise<void> {
  return new Promise((resolve) => {
    let [steps, hasEnded] = [0, false];
    const timer = setInterval(() => ++steps === WAIT_STEPS && onEnd(), PATIENCE.startMs / WAIT_STEPS);
    const settle = (): void => resolve(clearInterval(timer));
    const onStart = (): void => {
      if (thread && !hasEnded) started.add(thread);
      settle();
    };
    const onEnd = (): void => {
      if (thread && !hasEnded) {
        hasEnded = true;
        started.delete(thread);
        thread.end();
      }
      settle();
    };
    const thread = newThread(threads, { onStart, onEnd });
    if (thread) thread.greet(null);
    else settle();
  });
}

/** Those of `count` workers that have started. One that ends later leaves the set. */
export async function startThreads(count: number): Promise<Set<Thread>> {
  const [threads, started] = [await threadsModule(), new Set<Thread>()];
  await Promise.all(Array.from({ length: count }, () => startThread(threads, started)));
  return started;
}

export function endThreads(threads: Set<Thread>): void {
  for (const thread of threads) thread.end();
  threads.clear();
}
