/** Fetches blocks for one call: a bounded number at a time, with progress, until the first failure or an abort. */
import { DTYPES, type Storage } from "../../../runtime/array/dtypes.js";
import { sizeOf } from "../../../runtime/array/layout.js";
import type { BlockSource, Watch } from "./source.js";

/** The size of the cache for blocks that the index itself reads, as the mask does in `a[a > 0]`. */
const KEPT_BYTES = 2 ** 26;

/** The memory that a cached block takes beside its elements. */
const ENTRY_BYTES = 256;

export interface Visit {
  readonly block: number[];
  readonly use: (data: Storage) => void;
}

export class Fetcher {
  readonly source: BlockSource;
  readonly #watch: Watch;
  /** Nothing is evicted from a full cache. Otherwise a long scan would evict each block before its second use. */
  readonly #kept = new Map<string, Storage>();
  readonly #room: number;
  #done = 0;
  #total = 0;

  constructor(source: BlockSource, watch: Watch) {
    this.source = source;
    this.#watch = watch;
    this.#room = KEPT_BYTES / (sizeOf(source.blockShape) * DTYPES[source.dtype].bytes + ENTRY_BYTES);
  }

  async #visit({ block, use }: Visit, keep: boolean, signal: AbortSignal): Promise<void> {
    const key = block.join();
    const data = this.#kept.get(key) ?? (await this.source.read(block, signal));
    signal.throwIfAborted();
    if (keep && this.#kept.size < this.#room) this.#kept.set(key, data);
    use(data);
    this.#watch.onProgress?.({ done: ++this.#done, total: this.#total });
  }

  /** Visits `count` blocks, and caches them if `keep`. An abort rejects at once, even if the source ignores it. */
  async each(count: number, visitAt: (k: number) => Visit, keep: boolean): Promise<void> {
    const { signal } = this.#watch;
    signal?.throwIfAborted();
    this.#total += count;
    let next = 0;
    const work = async ({ signal: own }: AbortController): Promise<void> => {
      while (next < count && !own.aborted) await this.#visit(visitAt(next++), keep, own);
    };
    // Each worker has its own signal, since Node warns when one signal has many listeners.
    const workers = Array.from({ length: Math.min(count, this.source.concurrency) }, () => new AbortController());
    let onAbort = (): void => {};
    await new Promise((resolve, reject) => {
      const stop = (reason: Error): void => {
        reject(reason);
        for (const worker of workers) worker.abort(reason);
      };
      onAbort = (): void => stop(signal?.reason as Error);
      signal?.addEventListener("abort", onAbort);
      Promise.all(workers.map(work)).then(resolve, stop);
    }).finally(() => signal?.removeEventListener("abort", onAbort));
  }
}
