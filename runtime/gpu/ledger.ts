/**
 * Faults that shaders find. They stay on the device, in a slot of one buffer, until something is read back anyway.
 * Slot 0 never fails, and stands for none.
 */
import { BoundedCache, weightOf } from "../call/cache.js";
import { IndexingError, type Place } from "../errors/error.js";
import { faults } from "../errors/faults.js";
import { unravel } from "../array/layout.js";
import { FIXED_FAULTS, RECORD_WORDS, RECORDS, SLOT_WORDS } from "./prelude.js";
import { WIDE_BITS } from "./program.js";
import { DATA } from "./usage.js";

export const SLOT_BYTES = 4 * SLOT_WORDS;

/** An index array on its axis: all that an out-of-bounds error tells, but for the element at fault. */
export interface Indexed extends Place {
  readonly axis: number;
  readonly size: number;
  readonly shape: readonly number[];
}

const MAX_DESCRIBED = 4096;

export function tooWide(): IndexingError {
  return new IndexingError("unsupported", `a device cannot hold an integer of more than ${WIDE_BITS} bits`);
}

const FIXED_ERRORS: Record<(typeof FIXED_FAULTS)[number], () => IndexingError> = {
  overflow: tooWide,
  zeroDivisor: () => new IndexingError("value", "cannot divide integer elements by zero"),
  fraction: faults.fraction,
};

export class Ledger {
  readonly #gpu: GPUDevice;
  #buffer: GPUBuffer | undefined;
  readonly #free: number[] = [];
  #slots = 1;
  #nextFault: number = FIXED_FAULTS.length;
  readonly #described = new Map<number, Indexed>();
  readonly #faults = new BoundedCache<string, number>(MAX_DESCRIBED, (_, fault) => this.#described.delete(fault));

  constructor(gpu: GPUDevice) {
    this.#gpu = gpu;
  }

  get buffer(): GPUBuffer {
    return (this.#buffer ??= this.#gpu.createBuffer({ size: 256 * SLOT_BYTES, usage: DATA }));
  }

  /** Forgets a buffer that may never have been allocated, if nothing is recorded in it. */
  recover(): void {
    if (this.#free.length + 1 < this.#slots) return;
    this.#buffer?.destroy();
    this.#buffer = undefined;
    this.#free.length = 0;
    this.#slots = 1;
  }

  /** A slot with no fault. */
  take(): number {
    const reused = this.#free.pop();
    if (reused !== undefined) {
      this.#gpu.queue.writeBuffer(this.buffer, reused * SLOT_BYTES, new Uint32Array(2));
      return reused;
    }
    if (this.#slots * SLOT_BYTES === this.buffer.size) this.#grow();
    return this.#slots++;
  }

  give(slot: number): void {
    if (slot > 0) this.#free.push(slot);
  }

  /** The number by which a shader reports an index of this array. */
  faultOf(indexed: Indexed): number {
    const { source, span, axis, size, shape } = indexed;
    const key = [span, axis, size, shape, source].join(" ");
    const known = this.#faults.get(key);
    if (known !== undefined) return known;
    this.#described.set(this.#nextFault, indexed);
    return this.#faults.add(key, this.#nextFault++, weightOf(source));
  }

  /** The first fault in a slot that was read back. */
  errorIn(words: Uint32Array): IndexingError | undefined {
    if (words[0] === 0) return undefined;
    const records = Array.from({ length: Math.min(words[1], RECORDS) }, (_, k) => words.subarray(2 + k * RECORD_WORDS));
    const [, fault, element, low, middle, high] = records.reduce((best, next) => (next[0] < best[0] ? next : best));
    if (fault < FIXED_FAULTS.length) return FIXED_ERRORS[FIXED_FAULTS[fault]]();
    const index = (BigInt(high | 0) << 64n) + (BigInt(middle) << 32n) + BigInt(low);
    const indexed = this.#described.get(fault);
    if (!indexed) return new IndexingError("out-of-bounds", `index ${index} was out of bounds in a much earlier call`);
    return faults.outOfBounds(indexed, index, indexed.axis, indexed.size, unravel(element, indexed.shape));
  }

  #grow(): void {
    const old = this.buffer;
    if (2 * old.size > this.#gpu.limits.maxStorageBufferBindingSize) {
      throw new IndexingError(
        "limit",
        `${this.#slots} results are alive on the device: dispose of those that are done with`,
      );
    }
    this.#buffer = this.#gpu.createBuffer({ size: 2 * old.size, usage: DATA });
    const encoder = this.#gpu.createCommandEncoder();
    encoder.copyBufferToBuffer(old, 0, this.#buffer, 0, old.size);
    this.#gpu.queue.submit([encoder.finish()]);
    old.destroy();
  }
}
