/** Temporary buffers, kept for the next call. The queue runs in order, so one is free once its work is submitted. */

const MAX_IDLE_BYTES = 2 ** 28;
const MAX_IDLE_BUFFERS = 64;
const SMALLEST = 256;

/** The size of the pool's buffers that hold `bytes`. No buffer has more than `most`. */
export function pooledSize(bytes: number, most: number): number {
  return Math.min(Math.max(SMALLEST, 2 ** Math.ceil(Math.log2(bytes))), most);
}

type Create = (size: number, usage: number) => GPUBuffer;

export class Pool {
  readonly #create: Create;
  readonly #mayDestroy: boolean;
  /** The least recently used first. */
  readonly #idle: GPUBuffer[] = [];
  /** For each of its buffers, how often the pool had been cleared when that was made. */
  readonly #ages = new WeakMap<GPUBuffer, number>();
  #age = 0;

  /** Unless it `mayDestroy` the buffers that it does not keep, they are left to the garbage collector. */
  constructor(create: Create, mayDestroy: boolean) {
    this.#create = create;
    this.#mayDestroy = mayDestroy;
  }

  /** A buffer with any content, of a size that `pooledSize` gave. */
  take(size: number, usage: number): GPUBuffer {
    const found = this.#idle.findLastIndex((buffer) => buffer.size === size && buffer.usage === usage);
    if (found >= 0) return this.#idle.splice(found, 1)[0];
    const buffer = this.#create(size, usage);
    this.#ages.set(buffer, this.#age);
    return buffer;
  }

  /** It ignores a buffer that is not its own. */
  give(buffer: GPUBuffer): void {
    const [idle, age] = [this.#idle, this.#ages.get(buffer)];
    if (age === undefined) return;
    if (age < this.#age) return this.#drop(buffer);
    idle.push(buffer);
    let bytes = idle.reduce((sum, { size }) => sum + size, 0);
    while (idle.length > MAX_IDLE_BUFFERS || bytes > MAX_IDLE_BYTES) {
      const [oldest] = idle.splice(0, 1);
      bytes -= oldest.size;
      this.#drop(oldest);
    }
  }

  owns(buffer: GPUBuffer): boolean {
    return this.#ages.has(buffer);
  }

  /** From now on a buffer that was taken is not the pool's own. */
  disown(buffer: GPUBuffer): void {
    this.#ages.delete(buffer);
  }

  /** Drops every buffer, also those that are given back later, since one may be invalid. */
  clear(): void {
    this.#age++;
    for (const buffer of this.#idle.splice(0)) this.#drop(buffer);
  }

  #drop(buffer: GPUBuffer): void {
    if (this.#mayDestroy) buffer.destroy();
  }
}
