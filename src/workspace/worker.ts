/**
 * What a worker runs. It is started from the text of these functions, so that no bundler has to find a file for it.
 * They may therefore use nothing but their arguments and the host's globals, and must not name a function within.
 */
import type { TileKernel } from "../../runtime/stager/scratch.js";
import type { Board } from "./board.js";

/** The last message that a worker gets. Before it comes `null`, which asks whether it has started. */
export interface Greeting {
  readonly memory: WebAssembly.Memory;
  readonly board: Board;
  /** How many bytes past the caller's totals its own lie. */
  readonly shift: number;
}

/** A worker's end of the channel to its caller. */
interface Port {
  postMessage(message: unknown): void;
  addEventListener(type: "message", listener: (event: { readonly data: Greeting | null }) => void): void;
}

/**
 * Does posted tasks until none is left. The caller runs this too. The board stays as it is while a thread holds a task,
 * so the kernel is looked up only after one has been taken.
 */
export function takeTasks(words: Int32Array, board: Board, shift: number, kernelOf: () => TileKernel): void {
  for (let left = Atomics.load(words, board.untaken); left > 0; left = Atomics.load(words, board.untaken)) {
    if (Atomics.compareExchange(words, board.untaken, left, left - 1) !== left) continue;
    const kernel = kernelOf();
    const task = board.tasks + 2 * (left - 1);
    for (let tile = words[task]; tile < words[task + 1]; tile += words[board.pitch]) {
      if (words[board.totalsWord] >= 0) words[tile / 4 + words[board.totalsWord]] += shift;
      if (kernel(tile)) words[board.hasResult] = 1;
    }
    if (Atomics.sub(words, board.undone, 1) === 1) Atomics.notify(words, board.undone);
  }
}

/** Takes tasks until the workspace ends. */
function serve(greeting: Greeting, take: typeof takeTasks): void {
  // The next kernel of a program comes sooner than a sleeping thread wakes, so a worker first watches for a moment.
  const WATCH_MS = 0.3;
  const MAX_KERNELS = 256;
  const board = greeting.board;
  const words = new Int32Array(greeting.memory.buffer, 0, board.end);
  const kernels = new Map<number, TileKernel>();
  try {
    while (Atomics.load(words, board.untaken) >= 0) {
      take(words, board, greeting.shift, () => {
        if (!kernels.has(words[board.kernel])) {
          if (kernels.size === MAX_KERNELS) kernels.clear();
          const bytes = new Uint8Array(words.buffer, 4 * board.code, words[board.codeLength]).slice();
          const instance = new WebAssembly.Instance(new WebAssembly.Module(bytes), {
            ndidx: { memory: greeting.memory },
          });
          kernels.set(words[board.kernel], instance.exports.kernel as TileKernel);
        }
        return kernels.get(words[board.kernel]) as TileKernel;
      });
      const until = performance.now() + WATCH_MS;
      while (Atomics.load(words, board.untaken) === 0 && performance.now() < until);
      Atomics.wait(words, board.untaken, 0);
    }
  } catch {
    Atomics.store(words, board.hasThrown, 1);
    Atomics.notify(words, board.undone);
  }
}

/** A worker that may not compile, sleep or share memory throws here, before it has said that it has started. */
function start(port: Port, run: typeof serve, take: typeof takeTasks): void {
  new WebAssembly.Module(new Uint8Array([0, 0x61, 0x73, 0x6d, 1, 0, 0, 0]));
  const shared = new SharedArrayBuffer(4);
  Atomics.wait(new Int32Array(shared), 0, 1);
  // Chromium holds messages back until the caller has been idle after the worker's start. An answer shows that to be over.
  port.addEventListener("message", (event) => (event.data ? run(event.data, take) : port.postMessage(shared)));
}

/** A worker's script, in which the expression `port` gives its end of the channel. */
export function workerScript(port: string): string {
  return `(${start.toString()})(${port}, ${serve.toString()}, ${takeTasks.toString()});`;
}
