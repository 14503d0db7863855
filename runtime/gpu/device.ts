/** A WebGPU device with what ndidx keeps on it, and the running of tasks there: in order, and with every error caught. */
import { IndexingError } from "../errors/error.js";
import type { Task } from "../call/task.js";
import { Ledger } from "./ledger.js";
import { Pipelines } from "./pipelines.js";
import { Pool } from "./pool.js";
import { COPY_DST, DATA, UNIFORM } from "./usage.js";
import { outsideScopes } from "../array/rooms.js";

/** Positions are i32 in a shader. */
const MAX_BYTES = 2 ** 31 - 4;

const WIDEST_ELEMENT = 16;

/** What went wrong with some work, if anything. It never rejects. */
export type Verdict = Promise<IndexingError | undefined>;

const devices = /* @__PURE__ */ new WeakMap<GPUDevice, Device>();

export class Device {
  readonly gpu: GPUDevice;
  readonly pool: Pool;
  readonly ledger: Ledger;
  readonly pipelines: Pipelines;
  #batch: { readonly encoder: GPUCommandEncoder; readonly borrowed: GPUBuffer[] } | undefined;
  #lost: IndexingError | undefined;
  readonly #onLost = new Set<(error: IndexingError) => void>();
  /** Set while a task waits for the device. Later tasks start when it is done. */
  #busy: Promise<unknown> | undefined;

  private constructor(gpu: GPUDevice) {
    this.gpu = gpu;
    this.pool = new Pool(gpu);
    this.ledger = new Ledger(gpu);
    this.pipelines = new Pipelines(gpu);
    void gpu.lost.then(({ reason, message }) => {
      this.#lost = new IndexingError("value", `the GPU device was lost (${reason}): ${message}`);
      for (const reject of this.#onLost) reject(this.#lost);
    });
  }

  static of(gpu: GPUDevice): Device {
    if (!devices.has(gpu)) devices.set(gpu, new Device(gpu));
    return devices.get(gpu) as Device;
  }

  /** The size of the largest buffer that a shader can bind. */
  get maxBytes(): number {
    return Math.min(this.gpu.limits.maxBufferSize, this.gpu.limits.maxStorageBufferBindingSize, MAX_BYTES);
  }

  /** `bytes` as the size of a buffer, which is a multiple of 4. An empty one has room for an element all the same. */
  bufferSize(bytes: number): number {
    const size = Math.ceil(bytes / 4) * 4 || WIDEST_ELEMENT;
    if (size <= this.maxBytes) return size;
    const limits = (["maxBufferSize", "maxStorageBufferBindingSize"] as const).filter(
      (name) => size > this.gpu.limits[name],
    );
    if (size > MAX_BYTES)
      throw new IndexingError("limit", `${size} bytes are past any maxBufferSize that ndidx can use, ${MAX_BYTES}`);
    const names = limits.map((name) => `${name} (${this.gpu.limits[name]})`).join(" and ");
    throw new IndexingError(
      "limit",
      `${size} bytes are past the device's ${names}`,
      undefined,
      "ask for more in requestDevice({ requiredLimits })",
    );
  }

  /** A buffer of zeros. */
  allocate(bytes: number): GPUBuffer {
    return this.gpu.createBuffer({ size: this.bufferSize(bytes), usage: DATA });
  }

  submit(encode: (encoder: GPUCommandEncoder) => void): void {
    this.together(() => encode(this.#batch?.encoder as GPUCommandEncoder));
  }

  /** Submits all the commands of `work` as one buffer, so that either all of them run or none does. */
  together(work: () => void): void {
    if (this.#batch) return work();
    const batch = (this.#batch = { encoder: this.gpu.createCommandEncoder(), borrowed: [] });
    try {
      work();
      this.gpu.queue.submit([batch.encoder.finish()]);
    } finally {
      this.#batch = undefined;
      for (const buffer of batch.borrowed) this.pool.give(buffer);
    }
  }

  /** A buffer with `words` in it, for the commands that are being encoded. */
  uniforms(words: Uint32Array<ArrayBuffer>): GPUBuffer {
    const buffer = this.pool.take(words.byteLength, UNIFORM | COPY_DST, this.gpu.limits.maxUniformBufferBindingSize);
    this.gpu.queue.writeBuffer(buffer, 0, words);
    this.#batch?.borrowed.push(buffer);
    return buffer;
  }

  /** Does work that does not wait. WebGPU only tells later whether it was refused, which goes into `verdicts`. */
  watch<Result>(verdicts: Verdict[], work: () => Result): Result {
    if (this.#lost) throw this.#lost;
    const scopes = ["validation", "internal", "out-of-memory"] as const;
    for (const scope of scopes) this.gpu.pushErrorScope(scope);
    try {
      return work();
    } finally {
      const errors = Promise.all(scopes.map(() => this.gpu.popErrorScope()));
      verdicts.push(
        this.unlessLost(errors).then(
          ([memory, internal, refusal]) => this.#errorOf(memory, internal ?? refusal),
          (error: IndexingError) => error,
        ),
      );
    }
  }

  /** The promise, but rejected with an `IndexingError`, and at once if the device is lost. */
  async unlessLost<Result>(promise: Promise<Result>): Promise<Result> {
    let stop = (_: IndexingError): void => undefined;
    try {
      return await new Promise<Result>((resolve, reject) => {
        this.#onLost.add((stop = reject));
        promise.then(resolve, reject);
      });
    } catch (error) {
      const cause = error instanceof Error ? error.message : String(error);
      throw this.#lost ?? new IndexingError("value", `the GPU device was lost, or a buffer was destroyed: ${cause}`);
    } finally {
      this.#onLost.delete(stop);
    }
  }

  /** Runs a task after those before it. If none is waiting, all up to its first wait is queued before this returns. */
  async run<Result>(task: Task<Result>): Promise<Result> {
    const verdicts: Verdict[] = [];
    const earlier = this.#busy;
    let release = (): void => undefined;
    const turn = new Promise<void>((resolve) => (release = resolve));
    this.#busy = turn;
    let step: IteratorResult<Promise<unknown>, Result>;
    try {
      if (earlier) await earlier;
      // The task may go on after the caller's scope has ended.
      for (step = this.watch(verdicts, () => outsideScopes(() => task.next())); !step.done;) {
        const waited = step.value;
        waited.catch(() => undefined);
        const refusal = await firstError(verdicts);
        if (refusal) {
          // The task gives its temporaries back as it ends, and some are invalid.
          task.return(undefined as Result);
          this.pool.clear();
          throw refusal;
        }
        const value = await waited;
        step = this.watch(verdicts, () => task.next(value));
      }
    } finally {
      task.return(undefined as Result);
      if (this.#busy === turn) this.#busy = undefined;
      release();
    }
    await throwFirst(verdicts);
    return step.value;
  }

  #errorOf(memory: GPUError | null, refusal: GPUError | null): IndexingError | undefined {
    if (!memory && !refusal) return this.#lost;
    // Whatever was made in that work is invalid, and must not serve another call.
    this.pool.clear();
    this.pipelines.clear();
    this.ledger.recover();
    if (memory) return new IndexingError("limit", `the GPU is out of memory: ${memory.message}`);
    return new IndexingError("value", `the GPU refused the work: ${refusal?.message}`);
  }
}

export async function firstError(verdicts: readonly (Verdict | undefined)[]): Verdict {
  for (const verdict of verdicts) {
    const error = await verdict;
    if (error) return error;
  }
  return undefined;
}

export async function throwFirst(verdicts: readonly (Verdict | undefined)[]): Promise<void> {
  const error = await firstError(verdicts);
  if (error) throw error;
}
