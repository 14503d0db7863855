/** Temporary buffers, kept for the next call. The queue runs in order, so one is free once its work is submitted. */

const MAX_IDLE_BYTES = 2 ** 28;
const MAX_IDLE_BUFFERS = 64;
const SMALLEST = 256;

export class Pool {
  readonly #gpu: GPUDevice;
  /** The least recently used first. */
  readonly #idle: GPUBuffer[] = [];

  constructor(gpu: GPUDevice) {
    this.#gpu = gpu;
  }

  /** A buffer of at least `bytes`, and at most `most`, with any content. */
  take(bytes: number, usage: number, most: number): GPUBuffer {
    const size = Math.min(Math.max(SMALLEST, 2 ** Math.ceil(Math.log2(bytes))), most);
    const found = this.#idle.findLastIndex((buffer) => buffer.size === size && buffer.usage === usage);
    return found < 0 ? this.#gpu.createBuffer({ size, usage }) : this.#idle.splice(found, 1)[0];
  }

  give(buffer: GPUBuffer): void {
    const idle = this.#idle;
    idle.push(buffer);
    let bytes = idle.reduce((sum, { size }) => sum + size, 0);
    while (idle.length > MAX_IDLE_BUFFERS || bytes > MAX_IDLE_BYTES) {
      const [oldest] = idle.splice(0, 1);
      bytes -= oldest.size;
      oldest.destroy();
    }
  }

  clear(): void {
    for (const buffer of this.#idle.splice(0)) buffer.destroy();
  }
}
