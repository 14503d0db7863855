/** The array that shaders take and give. It needs no parser. */
import { allocateZeros } from "../array/allocate.js";
import { DTYPES, type DType } from "../array/dtypes.js";
import { IndexingError } from "../errors/error.js";
import { denseStrides, reach, sizeOf, type Layout } from "../array/layout.js";
import { Strided } from "../array/strided.js";
import { done, type Task } from "../call/task.js";
import type { Block } from "./block.js";
import { throwFirst } from "./device.js";
import { download, type Region } from "./transfer.js";

export const BLOCK = Symbol("block");

/** The bytes of one element. A device holds no objects. */
export function bytesOf(dtype: DType): number {
  if (dtype === "object") throw new IndexingError("unsupported", "a device cannot hold object tensors");
  return DTYPES[dtype].bytes;
}

export function denseLayout(shape: readonly number[]): Layout {
  return { shape: shape.slice(), strides: denseStrides(shape), offset: 0 };
}

/** An n-dimensional array in a `GPUBuffer`. Narrow dtypes are packed, as they are in a TypedArray. */
export class DeviceStrided<D extends DType = DType> implements Layout {
  readonly dtype: D;
  readonly shape: readonly number[];
  /** The distance between neighbours on each axis, in elements. */
  readonly strides: readonly number[];
  /** The position of the first element, in elements. */
  readonly offset: number;
  #block: Block | undefined;

  /** Programs call `upload` or `wrap`. */
  constructor(block: Block, dtype: D, { shape, strides, offset }: Layout) {
    this.dtype = dtype;
    this.shape = shape;
    this.strides = strides;
    this.offset = offset;
    this.#block = block;
    block.retain();
  }

  get [BLOCK](): Block {
    if (this.#block) return this.#block;
    throw new IndexingError("value", "the GPU tensor is used after dispose()");
  }

  /** The whole buffer, of which a view sees a part. */
  get buffer(): GPUBuffer {
    return this[BLOCK].buffer;
  }

  /** Lets go of the buffer, which is destroyed when no view holds it any more, unless it was wrapped. */
  dispose(): void {
    this.#block?.release();
    this.#block = undefined;
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}

/** Another array of the same class. */
export function arrayLike(model: DeviceStrided, block: Block, dtype: DType, layout: Layout): DeviceStrided {
  return new (model.constructor as typeof DeviceStrided)(block, dtype, layout);
}

/** The whole words that an array's elements lie in. */
export function regionOf(array: DeviceStrided): Region {
  const bytes = bytesOf(array.dtype);
  if (sizeOf(array.shape) === 0) return { buffer: array.buffer, start: 0, end: 0 };
  const [start, end] = [reach(array, -1) * bytes, (reach(array, 1) + 1) * bytes];
  return { buffer: array.buffer, start: start - (start % 4), end: Math.ceil(end / 4) * 4 };
}

/** Queues a read-back, whose result has the array's strides. It rejects with a fault in one of the ledger's `slots`. */
export function fetch(array: DeviceStrided, slots: readonly number[]): Promise<Strided> {
  const { dtype, shape, strides, offset } = array;
  const { device, verdict } = array[BLOCK];
  const region = regionOf(array);
  const bytes = download(device, region, slots);
  bytes.catch(() => undefined);
  return throwFirst([verdict]).then(async () => {
    const data = sizeOf(shape) === 0 ? allocateZeros(dtype, 0) : new DTYPES[dtype].Storage(await bytes);
    await bytes;
    return new Strided(data, dtype, shape, strides, data.length && offset - region.start / bytesOf(dtype));
  });
}

/** Queues the read-back that a user asked for, which is the one that tells of a failed write. */
export function readBack(array: DeviceStrided): Task<{ readonly host: Promise<Strided> }> {
  const { device, slots } = array[BLOCK];
  const host = fetch(array, [slots.failure, slots.notice]);
  host.catch(() => undefined);
  device.ledger.give(slots.notice);
  slots.notice = 0;
  return done({ host });
}
