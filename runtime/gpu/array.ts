/** The array that shaders take and give. It needs no parser. */
import { allocateZeros } from "../array/allocate.js";
import { DTYPES, type DType } from "../array/dtypes.js";
import { IndexingError } from "../errors/error.js";
import { denseStrides, reach, roundUp, sizeOf, type Layout } from "../array/layout.js";
import { Strided } from "../array/strided.js";
import { done, type Task } from "../call/task.js";
import type { Region } from "./batch.js";
import type { Block } from "./block.js";
import { throwFirst } from "./device.js";
import { download } from "./transfer.js";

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

/** The whole words of a buffer that the elements of a layout lie in. */
export function regionOf({ buffer }: Block, layout: Layout & { readonly dtype: DType }): Region {
  const bytes = bytesOf(layout.dtype);
  if (sizeOf(layout.shape) === 0) return { buffer, start: 0, end: 0 };
  const [start, end] = [reach(layout, -1) * bytes, (reach(layout, 1) + 1) * bytes];
  return { buffer, start: start - (start % 4), end: roundUp(end, 4) };
}

/** Queues a read-back, whose result has the layout's strides. It rejects with a fault in one of the `slots`. */
export function fetch(
  block: Block,
  layout: Layout & { readonly dtype: DType },
  slots: readonly (Block | undefined)[],
): Promise<Strided> {
  const [{ dtype, shape, strides, offset }, region] = [layout, regionOf(block, layout)];
  const bytes = download(block.device, region, slots);
  const host = throwFirst([block.verdict]).then(async () => {
    const data = sizeOf(shape) === 0 ? allocateZeros(dtype, 0) : new DTYPES[dtype].Storage(await bytes);
    await bytes;
    return new Strided(data, dtype, shape, strides, data.length && offset - region.start / bytesOf(dtype));
  });
  host.catch(() => undefined);
  return host;
}

/** Queues the read-back that a user asked for, which is the one that tells of a failed write. */
export function readBack(array: DeviceStrided): Task<{ readonly host: Promise<Strided> }> {
  const block = array[BLOCK];
  const host = fetch(block, array, [block.failure, block.notice]);
  block.dropNotice();
  return done({ host });
}
