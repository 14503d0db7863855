/** A zarrita array as a source of blocks. Only its public members are used, so zarrita itself is never imported. */
import { allocateZeros } from "../../runtime/allocate.js";
import { DTYPES, isDType, type DType, type Storage } from "../../runtime/dtypes.js";
import { describeValue, IndexingError } from "../../runtime/errors.js";
import { denseStrides, formatShape, isDense, sizeOf } from "../../runtime/layout.js";
import { copyOf } from "../../runtime/strided.js";
import { checkIntegers, checkSize } from "../../runtime/wrap.js";
import { badFile } from "../io/errors.js";
import type { BlockSource } from "../io/paged/source.js";

interface Chunk {
  readonly data: unknown;
  readonly stride: readonly number[];
}

/** What is needed of zarrita's `Array`. */
export interface ZarrArray {
  readonly dtype: string;
  readonly shape: readonly number[];
  readonly chunks: readonly number[];
  readonly fillValue?: unknown;
  getChunk(coordinates: number[], options?: { signal?: AbortSignal }): Promise<Chunk>;
}

const CONCURRENCY = 8;

function dtypeOf({ dtype }: ZarrArray): DType {
  if (isDType(dtype)) return dtype;
  if (/^(?:string|v2:(?:object|[US]\d+))$/.test(dtype)) return "object";
  throw new IndexingError("unsupported", `the Zarr data type ${dtype} is not supported`);
}

/** zarrita has classes of its own for booleans and for strings of a fixed width. */
function storageOf(data: unknown, dtype: DType): Storage {
  if (dtype === "object") return Array.from(data as Iterable<unknown>);
  const { buffer, byteOffset, byteLength } = data as ArrayBufferView;
  const { Storage, bytes, lanes } = DTYPES[dtype];
  return new Storage(buffer, byteOffset, (byteLength / bytes) * lanes);
}

/** Version 2 allows a fill value of null, which zarrita takes for 0 unless the elements are bigints. */
function isNullFill({ fillValue }: ZarrArray, error: unknown): boolean {
  return fillValue === null && error instanceof TypeError && /null to (?:a )?BigInt/.test(error.message);
}

async function readChunk(array: ZarrArray, block: number[], signal: AbortSignal): Promise<Storage> {
  const [dtype, shape] = [dtypeOf(array), array.chunks];
  try {
    const { data, stride } = await array.getChunk(block, { signal });
    const view = { data: storageOf(data, dtype), dtype, shape, strides: stride, offset: 0 };
    const length = view.data.length / DTYPES[dtype].lanes;
    if (length !== sizeOf(shape)) throw new Error(`it has ${length} elements, not ${sizeOf(shape)}`);
    return isDense(view) ? view.data : copyOf(view);
  } catch (cause) {
    if (isNullFill(array, cause)) return allocateZeros(dtype, sizeOf(shape));
    const reason = cause instanceof Error ? cause.message : describeValue(cause);
    throw Object.assign(badFile(`cannot read chunk ${formatShape(block)}: ${reason}`), { cause });
  }
}

export function zarrSource(array: ZarrArray, concurrency: number = CONCURRENCY): BlockSource {
  if (typeof (array as Partial<ZarrArray> | null)?.getChunk !== "function") {
    const note = 'await zarr.open(store, { kind: "array" }) gives one';
    throw new IndexingError("value", `expected an array of zarrita's, not ${describeValue(array)}`, undefined, note);
  }
  const shape = checkSize(checkIntegers("shape", array.shape, 0));
  const blockShape = checkIntegers("the shape of a chunk", array.chunks, 1);
  if (blockShape.length !== shape.length) {
    throw badFile(`chunks of shape ${formatShape(blockShape)} do not go with shape ${formatShape(shape)}`);
  }
  const blockStrides = denseStrides(blockShape);
  return { dtype: dtypeOf(array), shape, blockShape, blockStrides, concurrency, read: readChunk.bind(null, array) };
}
