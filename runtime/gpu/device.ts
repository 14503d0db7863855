/** A WebGPU device with what ndidx keeps on it, and the running of tasks there: in order, and with every error caught. */
import { roundUp } from "../array/layout.js";
import { outsideScopes } from "../array/rooms.js";
import type { Task } from "../call/task.js";
import { IndexingError } from "../errors/error.js";
import { Batch, type Command, type Verdict } from "./batch.js";
import { Pipelines } from "./pipelines.js";
import { Pool, pooledSize } from "./pool.js";
import { SLOT_WORDS } from "./prelude.js";
import { Queue } from "./queue.js";
import { DATA } from "./usage.js";

/** The size of every buffer is a multiple of this, since ONNX Runtime reads four words at a time. */
const GRAIN = 16;

/** Positions are i32 in a shader. */
const MAX_BYTES = 2 ** 31 - GRAIN;

/**
 * WebGPU's default limit. A larger buffer is the likeliest to fail, so it is allocated in an error scope of its own, and
 * the failure does not reach the app as an uncaptured error too.
 */
const DEFAULT_MAX_BYTES = 2 ** 27;

const devices = /* @__PURE__ */ new WeakMap<GPUDevice, Device>();

type Step<Result> = IteratorResult<Promise<unknown>, Result>;

/** While one is open, new calls go into the caller's encoder. */
interface Recording {
  readonly encoder: GPUCommandEncoder;
  readonly calls: Promise<unknown>[];
}

export class Device {
  readonly gpu: GPUDevice;
  readonly pool: Pool;
  readonly pipelines: Pipelines;
  readonly queue: Queue;
  /**
   * Recorded work runs at a time that only the caller knows. So no buffer that it uses is ever destroyed by us, or used by
   * other work, except that recorded calls share the temporaries in this pool.
   */
  readonly #recorded: Pool;
  #recording: Recording | undefined;
  #batch: Batch | undefined;
  #cleanSlot: GPUBuffer | undefined;
  /** Set while a task waits for the device. Later tasks start when it is done. */
  #busy: Promise<unknown> | undefined;

  private constructor(gpu: GPUDevice) {
    this.gpu = gpu;
    const create = this.#create.bind(this);
    this.pool = new Pool(create, true);
    this.#recorded = new Pool(create, false);
    this.pipelines = new Pipelines(gpu);
    this.queue = new Queue(this);
  }

  static of(gpu: GPUDevice): Device {
    if (!devices.has(gpu)) devices.set(gpu, new Device(gpu));
    return devices.get(gpu) as Device;
  }

  /** The size of the largest buffer that a shader can bind. */
  get maxBytes(): number {
    return Math.min(this.gpu.limits.maxBufferSize, this.gpu.limits.maxStorageBufferBindingSize, MAX_BYTES);
  }

  /** The commands of the task that is running. */
  get batch(): Batch {
    return this.#batch as Batch;
  }

  /** A slot that never holds a fault, for the shaders of a call that cannot have one. */
  get cleanSlot(): GPUBuffer {
    return (this.#cleanSlot ??= this.#create(4 * SLOT_WORDS, DATA));
  }

  /** `bytes` as the size of a buffer. An empty one has room for an element all the same. */
  bufferSize(bytes: number): number {
    if (bytes <= this.maxBytes) return Math.min(roundUp(bytes, GRAIN) || GRAIN, this.maxBytes);
    if (bytes > MAX_BYTES)
      throw new IndexingError("limit", `${bytes} bytes are past any maxBufferSize that ndidx can use, ${MAX_BYTES}`);
    const names = (["maxBufferSize", "maxStorageBufferBindingSize"] as const)
      .filter((name) => bytes > this.gpu.limits[name])
      .map((name) => `${name} (${this.gpu.limits[name]})`);
    const fix = "ask for more in requestDevice({ requiredLimits })";
    throw new IndexingError("limit", `${bytes} bytes are past the device's ${names.join(" and ")}`, undefined, fix);
  }

  /** A tensor's buffer, of zeros. It goes to `destroy`. */
  allocate(bytes: number): GPUBuffer {
    const buffer = this.#create(this.bufferSize(bytes), DATA);
    this.#batch?.created.push(buffer);
    return buffer;
  }

  destroy(buffer: GPUBuffer): void {
    if (this.#recording || this.#batch?.encoder) return;
    if (this.#batch) this.#batch.afterwards.push(() => buffer.destroy());
    else this.queue.afterSubmits(() => buffer.destroy());
  }

  /** A buffer with any content, for commands to write to. It goes to `giveBack`. */
  temporary(bytes: number): GPUBuffer {
    const [{ spare, encoder }, size] = [this.batch, pooledSize(this.bufferSize(bytes), this.maxBytes)];
    const found = spare.findLastIndex((buffer) => buffer.size === size);
    return found >= 0 ? spare.splice(found, 1)[0] : (encoder ? this.#recorded : this.pool).take(size, DATA);
  }

  /** As `temporary`, for the host to write to. That happens before any command of the batch, so none may have used it. */
  inbox(bytes: number): GPUBuffer {
    return this.pool.take(pooledSize(this.bufferSize(bytes), this.maxBytes), DATA);
  }

  giveBack(buffer: GPUBuffer): void {
    if (!this.pool.owns(buffer)) this.#recorded.give(buffer);
    else if (this.#batch) this.#batch.spare.push(buffer);
    else this.queue.afterSubmits(() => this.pool.give(buffer));
  }

  add(command: Command): void {
    const { commands, encoder } = this.batch;
    commands.push(command);
    if (!encoder || command.kind === "clear") return;
    const used = command.kind === "copy" ? [command.from.buffer, command.into] : command.buffers;
    for (const buffer of used) if (buffer) this.pool.disown(buffer);
  }

  /** Drops all that is kept for later calls, since some of it may be invalid. */
  recover(): void {
    for (const kept of [this.pool, this.#recorded, this.pipelines]) kept.clear();
    this.#cleanSlot = undefined;
  }

  /** Does work that never waits, ahead of the tasks that do. Whether the device has accepted it goes into `verdicts`. */
  runNow<Result>(verdicts: Verdict[], work: () => Result): Result {
    if (this.queue.lost) throw this.queue.lost;
    const batch = new Batch(this.#recording?.encoder);
    try {
      return this.#within(batch, work);
    } finally {
      const verdict = this.queue.send(batch, true);
      verdicts.push(verdict);
      this.#recording?.calls.push(verdict);
    }
  }

  /** Runs a task after those before it. If none is waiting, it runs up to its first wait before this returns. */
  run<Result>(task: Task<Result>): Promise<Result> {
    const result = this.#inTurn(task, this.#recording?.encoder);
    this.#recording?.calls.push(result);
    return result;
  }

  /** Has the calls that are made until `work` is done recorded into `encoder`. */
  async record<Result>(encoder: GPUCommandEncoder, work: () => Result): Promise<Awaited<Result>> {
    if (this.#recording) throw new IndexingError("value", "the device is being recorded already");
    const calls: Promise<unknown>[] = [];
    this.#recording = { encoder, calls };
    try {
      return await work();
    } finally {
      this.#recording = undefined;
      await Promise.allSettled(calls);
    }
  }

  #create(size: number, usage: number): GPUBuffer {
    const isWatched = size > DEFAULT_MAX_BYTES && this.#batch;
    if (isWatched) this.gpu.pushErrorScope("out-of-memory");
    const buffer = this.gpu.createBuffer({ size, usage });
    if (isWatched) this.batch.shortages.push(this.gpu.popErrorScope().catch(() => null));
    return buffer;
  }

  async #inTurn<Result>(task: Task<Result>, encoder: GPUCommandEncoder | undefined): Promise<Result> {
    const earlier = this.#busy;
    let release = (): void => undefined;
    const turn = (this.#busy = new Promise<void>((resolve) => (release = resolve)));
    if (earlier) await earlier;
    let resume = (): Step<Result> => (this.queue.lost ? task.throw(this.queue.lost) : task.next());
    for (;;) {
      const batch = new Batch(encoder);
      let step: Step<Result> | { readonly error: unknown };
      try {
        // The task may go on after the caller's scope has ended.
        step = this.#within(batch, () => outsideScopes(resume));
      } catch (error) {
        step = { error };
      }
      if ("error" in step || step.done) {
        // Even after an error the batch is submitted, since a program's earlier statements stay done.
        const verdict = this.queue.send(batch, true);
        if (this.#busy === turn) this.#busy = undefined;
        release();
        await throwFirst([verdict]);
        if ("error" in step) throw step.error;
        return step.value;
      }
      void this.queue.send(batch, false);
      const [waited] = await Promise.allSettled([step.value]);
      resume = (): Step<Result> =>
        waited.status === "fulfilled" ? task.next(waited.value) : task.throw(waited.reason);
    }
  }

  #within<Result>(batch: Batch, work: () => Result): Result {
    const outer = this.#batch;
    this.#batch = batch;
    batch.afterwards.push(() => batch.spare.forEach((buffer) => this.pool.give(buffer)));
    try {
      return work();
    } finally {
      this.#batch = outer;
    }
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
