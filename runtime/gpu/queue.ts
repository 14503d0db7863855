/** Submits batches in the order in which they were made, and finds out whether the device has accepted them. */
import { IndexingError } from "../errors/error.js";
import { encodeBatch, uniformsOf, type Batch, type Inquiry, type Verdict } from "./batch.js";
import { pooledSize, type Pool } from "./pool.js";
import { COPY_DST, UNIFORM } from "./usage.js";

/** The source of a write of no bytes. It has some all the same, since Deno crashes on an empty source. */
const SOME_BYTES = /* @__PURE__ */ new ArrayBuffer(4);

/** What the queue needs of its device. */
export interface Owner {
  readonly gpu: GPUDevice;
  readonly pool: Pool;
  readonly maxBytes: number;
  /** Drops all that is kept for later calls, since some of it may be invalid. */
  recover(): void;
}

function outOfMemory({ message }: GPUError): IndexingError {
  return new IndexingError("limit", `the GPU is out of memory: ${message}`);
}

/**
 * An error scope catches one kind of error, and ours catch those of validation. An allocation that has failed shows there
 * too, since the buffer is then invalid.
 */
function errorOf(error: GPUError): IndexingError {
  if (/invalid buffer|buffer\b.* is invalid/i.test(error.message)) return outOfMemory(error);
  return new IndexingError("value", `the GPU refused the work: ${error.message}`);
}

export class Queue {
  /** Set once the device is lost. */
  lost: IndexingError | undefined;
  readonly #owner: Owner;
  readonly #onLost = new Set<(error: IndexingError) => void>();
  /** The last of the batches that wait for a pipeline, or for an earlier batch that does. */
  #last: { readonly batch: Batch; readonly submitted: Promise<unknown> } | undefined;

  constructor(owner: Owner) {
    this.#owner = owner;
    void owner.gpu.lost.then(({ reason, message }) => {
      this.lost = new IndexingError("value", `the GPU device was lost (${reason}): ${message}`);
      for (const reject of this.#onLost) reject(this.lost);
    });
  }

  /** Does `work` once all the batches so far have been submitted. */
  afterSubmits(work: () => void): void {
    if (this.#last) this.#last.batch.afterwards.push(work);
    else work();
  }

  /**
   * Submits a batch, at once if nothing is waited for. Only one that `isWatched` gets an error scope. Any other has to end
   * in a read-back, which shows whether it has run.
   */
  send(batch: Batch, isWatched: boolean): Verdict {
    const compiling = batch.dispatches.flatMap(({ pipeline }) => (pipeline.ready ? [] : pipeline.compiled));
    if (!this.#last && compiling.length === 0) return this.#submit(batch, isWatched);
    const compiled = this.unlessLost(Promise.all(compiling), "the GPU cannot compile a shader").then(
      () => undefined,
      (error: IndexingError) => error,
    );
    // The verdict is wrapped, so that the next batch does not wait for it.
    const submitted = Promise.all([compiled, this.#last?.submitted]).then(([refusal]) => {
      if (this.#last?.batch === batch) this.#last = undefined;
      return { verdict: this.#submit(batch, isWatched, refusal) };
    });
    this.#last = { batch, submitted };
    return submitted.then(({ verdict }) => verdict);
  }

  /** The promise, but rejected with an `IndexingError` that starts with `summary`, and at once if the device is lost. */
  async unlessLost<Result>(promise: Promise<Result>, summary: string): Promise<Result> {
    let stop = (_: IndexingError): void => undefined;
    try {
      return await new Promise<Result>((resolve, reject) => {
        this.#onLost.add((stop = reject));
        promise.then(resolve, reject);
      });
    } catch (error) {
      const cause = error instanceof Error ? error.message : String(error);
      throw this.lost ?? new IndexingError("value", `${summary}: ${cause}`);
    } finally {
      this.#onLost.delete(stop);
    }
  }

  #submit(batch: Batch, isWatched: boolean, refusal: IndexingError | undefined = this.lost): Verdict {
    const { gpu } = this.#owner;
    const submit = (): void => this.#encode(batch, (commands) => gpu.queue.submit([commands]));
    const isIdle = batch.commands.length + batch.created.length === 0;
    const found = refusal || isIdle ? Promise.resolve(refusal) : this.#attempt(submit, isWatched);
    const verdict = found.then(async (error) => {
      const shortage = (await Promise.all(batch.shortages)).find(Boolean);
      const cause = shortage ? outOfMemory(shortage) : error;
      return cause && this.#giveUp(batch, cause);
    });
    const inquire: Inquiry = async () => (await verdict) ?? this.#giveUp(batch, await this.#causeOf(batch));
    for (const work of batch.afterwards) work(inquire);
    return verdict;
  }

  /** Encodes a batch that has not run once more, this time in an error scope. */
  async #causeOf(batch: Batch): Promise<IndexingError> {
    const error = await this.#attempt(() => this.#encode(batch, () => undefined), true);
    return (
      error ??
      new IndexingError("value", "the GPU refused the work: a buffer is destroyed or mapped, or memory has run out")
    );
  }

  #giveUp(batch: Batch, error: IndexingError): IndexingError {
    for (const work of batch.undo.splice(0)) work();
    this.#owner.recover();
    return error;
  }

  #encode(batch: Batch, submit: (commands: GPUCommandBuffer) => void): void {
    const { gpu, pool, maxBytes } = this.#owner;
    // A buffer that no command uses would not show that it is invalid.
    for (const buffer of batch.created) gpu.queue.writeBuffer(buffer, 0, SOME_BYTES, 0, 0);
    if (batch.commands.length === 0) return;
    const words = uniformsOf(gpu, batch);
    const uniforms = pool.take(pooledSize(words.byteLength, maxBytes), UNIFORM | COPY_DST);
    if (batch.encoder) pool.disown(uniforms);
    if (words.length > 0) gpu.queue.writeBuffer(uniforms, 0, words);
    const encoder = batch.encoder ?? gpu.createCommandEncoder();
    encodeBatch(gpu, encoder, batch, uniforms, maxBytes);
    if (!batch.encoder) submit(encoder.finish());
    pool.give(uniforms);
  }

  /** Does `work` at once. WebGPU only tells later whether it was refused. */
  async #attempt(work: () => void, isWatched: boolean): Verdict {
    const { gpu } = this.#owner;
    let thrown: GPUError | undefined;
    if (isWatched) gpu.pushErrorScope("validation");
    try {
      work();
    } catch (error) {
      thrown = error as GPUError;
    }
    try {
      const caught = isWatched ? await this.unlessLost(gpu.popErrorScope(), "the GPU device was lost") : undefined;
      const error = thrown ?? caught;
      return this.lost ?? (error ? errorOf(error) : undefined);
    } catch (error) {
      return error as IndexingError;
    }
  }
}
