/** A workspace's WebAssembly memory, and the threads and kernels that work on it. */
import { IndexingError } from "../../runtime/errors/error.js";
import { hasWebAssembly, instantiate, newMemory, PAGE, type TileKernel } from "../../runtime/stager/scratch.js";
import { binaryOf } from "../codegen/wasm/binary.js";
import { int, Writer } from "../codegen/wasm/code.js";
import { BOARD_END, THREAD_BYTES } from "./board.js";
import { MAX_PAGES, type Code } from "./code.js";
import { Crew } from "./crew.js";
import { endThreads, startThreads, type Thread } from "./spawn.js";

/** Kernels load whole vectors, so they may run a little past the last tensor. */
const SLACK = 64;

/** A workspace that is dropped without `dispose` would keep its workers asleep for good. */
let dropped: FinalizationRegistry<() => void> | undefined;

/**
 * V8 collects sooner when buffers take much memory, but does not count shared ones, so disposed memories would pile up.
 * Each is paired here with an ordinary buffer of its size. That one is counted, and takes no pages, since nothing touches it.
 */
let ballast: WeakMap<object, ArrayBuffer> | undefined;

export class Machine {
  readonly buffer: ArrayBufferLike;
  /** The board and the tiles' parameters. */
  readonly words: Int32Array;
  readonly cells: DataView;
  /** The address past the last that a tensor may have. */
  readonly end: number;
  /** The address of the caller's totals, which the workers' follow. */
  readonly totals: number;
  /** There is one if the memory is shared. */
  readonly crew: Crew | undefined;
  readonly #memory: WebAssembly.Memory;
  readonly #kernels = new WeakMap<Code, TileKernel>();

  constructor(bytes: number, threads: Set<Thread>) {
    const after = SLACK + (threads.size + 1) * THREAD_BYTES;
    const pages = Math.min(MAX_PAGES, Math.ceil((BOARD_END + bytes + after) / PAGE));
    this.#memory = newMemory({ initial: pages, maximum: pages, shared: threads.size > 0 });
    this.buffer = this.#memory.buffer;
    this.words = new Int32Array(this.buffer, 0, BOARD_END / 4);
    this.cells = new DataView(this.buffer, 0, BOARD_END);
    this.end = Math.min(BOARD_END + bytes, pages * PAGE - after);
    this.totals = this.end + SLACK;
    this.crew = threads.size > 0 ? new Crew(threads, this.#memory) : undefined;
    if (this.crew) (dropped ??= new FinalizationRegistry((end) => end())).register(this, this.crew.ender(), this);
  }

  kernelOf(code: Code): TileKernel {
    let kernel = this.#kernels.get(code);
    if (!kernel) {
      kernel = new WebAssembly.Instance(code.module, { ndidx: { memory: this.#memory } }).exports.kernel as TileKernel;
      this.#kernels.set(code, kernel);
    }
    return kernel;
  }

  /** `touched` is how many bytes of the memory have been used. */
  dispose(touched: number): void {
    dropped?.unregister(this);
    this.crew?.end();
    try {
      // Growing detaches every view of an unshared memory. Bun can then free it while old tensors are held; V8 cannot.
      if (this.crew) (ballast ??= new WeakMap()).set(this.buffer, new ArrayBuffer(touched));
      else this.#memory.grow(0);
    } catch {
      // The memory is then freed a little later.
    }
  }
}

/** Nothing where the host lacks or forbids WebAssembly. */
export async function startMachine(bytes: number, threadCount: number): Promise<Machine | undefined> {
  if (!hasWebAssembly() || !instantiate(binaryOf(new Writer().finish(int(0))))) return undefined;
  const mayShare = threadCount > 1 && typeof SharedArrayBuffer === "function";
  const threads = mayShare ? await startThreads(threadCount - 1) : new Set<Thread>();
  try {
    return new Machine(bytes, threads);
  } catch {
    endThreads(threads);
    // Chromium has addresses for about 120 memories, however small, and one tensor keeps its memory alive.
    const fix = "ask for fewer bytes, or dispose of other workspaces and drop their tensors";
    const summary = `a workspace of ${bytes} bytes is more than this host can allocate`;
    throw new IndexingError("limit", summary, undefined, fix);
  }
}
