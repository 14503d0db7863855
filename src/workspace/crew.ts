/** The caller's side of the threads: it posts tasks, takes its share of them, and waits for the rest. */
import type { TileKernel } from "../../runtime/stager/scratch.js";
import { BOARD, THREAD_BYTES } from "./board.js";
import type { Code } from "./code.js";
import { endThreads, type Thread } from "./spawn.js";
import { takeTasks } from "./worker.js";

/** Tiles that one thread does in order: the address of the first one's parameters, and the address past the last one's. */
export type Task = readonly [first: number, end: number];

/** The last tiles are usually done before a sleeping caller would wake, so it first spins for this long. */
const SPIN_MS = 1;

/** No step of a wait counts for more than this, so that a pause of the whole process is not taken for a lost worker. */
const STEP_MS = 50;

/** A page's main thread may not sleep. */
function maySleep(words: Int32Array): boolean {
  try {
    return !!Atomics.wait(words, BOARD.undone, -1);
  } catch {
    return false;
  }
}

/** Deno does not end a worker while it sleeps, and browsers do so late, so the board tells the workers first. */
function dismiss(threads: Set<Thread>, words: Int32Array | undefined): void {
  if (words) {
    Atomics.store(words, BOARD.untaken, -1);
    Atomics.notify(words, BOARD.untaken);
  }
  endThreads(threads);
}

export class Crew {
  readonly #threads: Set<Thread>;
  readonly #words: Int32Array;
  readonly #maySleep: boolean;

  constructor(threads: Set<Thread>, memory: WebAssembly.Memory) {
    this.#threads = threads;
    this.#words = new Int32Array(memory.buffer, 0, BOARD.end);
    this.#maySleep = maySleep(this.#words);
    for (const [k, thread] of [...threads].entries()) {
      try {
        thread.greet({ memory, board: BOARD, shift: (k + 1) * THREAD_BYTES });
      } catch {
        thread.end();
        threads.delete(thread);
      }
    }
  }

  /** With the caller. */
  get size(): number {
    return this.#threads.size + 1;
  }

  /** Says which kernel the next tasks are for, and how their tiles' parameters lie. */
  announce({ number, bytes }: Code, pitch: number, totalsWord: number = -1): void {
    const words = this.#words;
    if (words[BOARD.kernel] !== number) new Uint8Array(words.buffer, 4 * BOARD.code).set(bytes);
    words[BOARD.kernel] = number;
    words[BOARD.codeLength] = bytes.length;
    words[BOARD.pitch] = pitch;
    words[BOARD.totalsWord] = totalsWord;
    words[BOARD.hasResult] = 0;
  }

  /** Whether the kernel has given anything but 0 since it was announced. */
  get hasResult(): boolean {
    return this.#words[BOARD.hasResult] !== 0;
  }

  /** Does the tasks in any order. Gives false if a thread has failed, or has held its task for `deadlineMs`. */
  share(kernel: TileKernel, tasks: readonly Task[], deadlineMs: number): boolean {
    const words = this.#words;
    for (let k = 0, word = BOARD.tasks + 2 * (tasks.length - 1); k < tasks.length; k++, word -= 2) {
      words[word] = tasks[k][0];
      words[word + 1] = tasks[k][1];
    }
    Atomics.store(words, BOARD.undone, tasks.length);
    Atomics.store(words, BOARD.untaken, tasks.length);
    Atomics.notify(words, BOARD.untaken, tasks.length - 1);
    try {
      takeTasks(words, BOARD, 0, () => kernel);
      return this.#wait(deadlineMs);
    } catch {
      // The stack has overflowed, say. Workers may still hold tasks, so the board cannot be used again.
      return false;
    }
  }

  #wait(deadlineMs: number): boolean {
    const words = this.#words;
    for (let waited = 0, before = performance.now(); ;) {
      const undone = Atomics.load(words, BOARD.undone);
      if (undone === 0) return true;
      if (waited > deadlineMs || Atomics.load(words, BOARD.hasThrown)) return false;
      if (waited > SPIN_MS && this.#maySleep) Atomics.wait(words, BOARD.undone, undone, STEP_MS);
      const now = performance.now();
      waited += Math.min(now - before, STEP_MS);
      before = now;
    }
  }

  end(): void {
    dismiss(this.#threads, this.#words);
  }

  /** A function that does what `end` does. It holds neither the crew nor its buffer, since either would keep the workspace alive. */
  ender(): () => void {
    // A clone of a shared buffer is another object over the same memory.
    const mayClone = this.#threads.size > 0 && typeof structuredClone === "function";
    const clone = mayClone ? new Int32Array(structuredClone(this.#words.buffer), 0, BOARD.code) : undefined;
    return dismiss.bind(undefined, this.#threads, clone);
  }
}
