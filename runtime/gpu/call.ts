/** What one call on a device holds: its operands, the arrays that it makes, its temporary buffers, and its faults. */
import type { DType, Storage, TypedArray } from "../array/dtypes.js";
import { sizeOf, type Layout } from "../array/layout.js";
import { unlent } from "../array/rooms.js";
import { Strided } from "../array/strided.js";
import { BLOCK, bytesOf, denseLayout, DeviceStrided } from "./array.js";
import { Block } from "./block.js";
import type { Device } from "./device.js";
import { Failures } from "./failures.js";
import type { Placed } from "./program.js";
import { upload } from "./transfer.js";

export function placed(data: Placed["data"], dtype: DType, { shape, strides, offset }: Layout): Placed {
  return new Strided(data as Storage, dtype, shape, strides, offset) as Placed;
}

export class Call {
  readonly device: Device;
  readonly failures: Failures;
  /** Each is held until the call ends, or until `release`. */
  readonly #held = new Set<Block>();
  readonly #made = new Set<Block>();
  readonly #admitted = new Map<object, Placed>();
  /** The copies on the device of storage on the host: those that shaders only read, and those that have taken its place. */
  readonly #uploaded = new Map<TypedArray, Block>();
  readonly #moved = new Map<TypedArray, Block>();

  constructor(device: Device) {
    this.device = device;
    this.failures = new Failures(device);
  }

  /**
   * An array as the program takes it, the same object for the same array. One on the device is held, and unless it
   * `isOnlyWritten` the call fails if that array has. Of one on the host, the storage is just what is uploaded.
   */
  admit(array: Strided | DeviceStrided, isOnlyWritten: boolean = false): Placed {
    if (array instanceof DeviceStrided) {
      array[BLOCK].checkOn(this.device);
      if (!isOnlyWritten) this.failures.inherit(array[BLOCK]);
    }
    if (!this.#admitted.has(array)) this.#admitted.set(array, this.#place(array));
    return this.#admitted.get(array) as Placed;
  }

  /** A block of zeros, which a result can keep. */
  allocate(bytes: number): Block {
    return this.#make(this.device.allocate(bytes), "nobody");
  }

  /** A block with any content, which goes back to the pool. */
  temporary(bytes: number): Block {
    return this.#make(this.device.temporary(bytes), "pool");
  }

  /** As `temporary`, for the host to write to. */
  inbox(bytes: number): Block {
    return this.#make(this.device.inbox(bytes), "pool");
  }

  newArray(dtype: DType, shape: readonly number[], isTemporary: boolean): Placed {
    const bytes = sizeOf(shape) * bytesOf(dtype);
    return placed(isTemporary ? this.temporary(bytes) : this.allocate(bytes), dtype, denseLayout(shape));
  }

  hasMade(block: Block): boolean {
    return this.#made.has(block);
  }

  /** Lets go of blocks that the call has made, before it ends. */
  release(...blocks: readonly Block[]): void {
    for (const block of blocks) if (this.#made.has(block) && this.#held.delete(block)) block.release();
  }

  /** Where the elements of some storage are now. */
  locate(data: Placed["data"]): Placed["data"] {
    return data instanceof Block ? data : (this.#moved.get(data) ?? data);
  }

  /** The block that a shader reads the storage from. */
  toRead(data: Placed["data"]): Block {
    const own = this.locate(data);
    if (own instanceof Block) return own;
    if (!this.#uploaded.has(own)) this.#uploaded.set(own, this.#filled(this.inbox(own.byteLength), own));
    return this.#uploaded.get(own) as Block;
  }

  /** The block that holds the storage from now on, and that can be written to or be a result. */
  toKeep(data: Placed["data"]): Block {
    const own = this.locate(data);
    if (own instanceof Block) return own;
    this.#moved.set(own, this.#filled(this.allocate(own.byteLength), own));
    return this.#moved.get(own) as Block;
  }

  end(): void {
    for (const block of this.#held) block.release();
    this.failures.end();
  }

  #place(array: Strided | DeviceStrided): Placed {
    const { dtype, shape } = array;
    bytesOf(dtype);
    if (array instanceof Strided) return placed(unlent(array.toTypedArray()) as TypedArray, dtype, denseLayout(shape));
    if (!this.#held.has(array[BLOCK])) this.#held.add(array[BLOCK].retain());
    return placed(array[BLOCK], dtype, array);
  }

  #make(buffer: GPUBuffer, heir: "nobody" | "pool"): Block {
    const block = new Block(this.device, buffer, heir).retain();
    this.#held.add(block);
    this.#made.add(block);
    return block;
  }

  #filled(block: Block, data: TypedArray): Block {
    upload(this.device, block.buffer, 0, data);
    return block;
  }
}
