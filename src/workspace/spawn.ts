/** Starts workers, in whichever way the host has. */
import type * as Threads from "node:worker_threads";
import { workerScript, type Greeting } from "./worker.js";

/** A worker that takes longer to start is done without. */
export const PATIENCE = { startMs: 3000 };

export interface Thread {
  greet(greeting: Greeting): void;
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
  // The worker needs none of the process's loaders and flags.
  const worker = new Worker(script, { eval: true, execArgv: [] });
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

/** Those of `count` workers that have started. One that ends later leaves the set. */
export async function startThreads(count: number): Promise<Set<Thread>> {
  const [threads, started] = [await threadsModule(), new Set<Thread>()];
  const startOne = async (): Promise<void> => {
    let settle: (hasStarted: boolean) => void;
    const outcome = new Promise<boolean>((resolve) => (settle = resolve));
    const thread: Thread | undefined = newThread(threads, {
      onStart: () => settle(true),
      onEnd: () => settle(started.delete(thread as Thread)),
    });
    if (!thread) return;
    const timer = setTimeout(() => settle(false), PATIENCE.startMs);
    if (await outcome) started.add(thread);
    else thread.end();
    clearTimeout(timer);
  };
  await Promise.all(Array.from({ length: count }, startOne));
  return started;
}
