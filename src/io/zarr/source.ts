/** A Zarr array in a store, as a source of blocks. A block is the smallest chunk that can be fetched alone. */
import type { Storage } from "../../../runtime/array/dtypes.js";
import { denseStrides, formatShape, sizeOf } from "../../../runtime/array/layout.js";
import type { BlockSource } from "../../codegen/paged/source.js";
import { chainOf } from "./codecs/chain.js";
import type { ChunkSpec } from "./codecs/codec.js";
import { indexFormatOf, rangeIn, SHARDING, shardingOf, type Sharding } from "./codecs/sharding.js";
import { orderOf, transpose, unpermute } from "./codecs/transpose.js";
import { blaming } from "./errors.js";
import type { Named } from "./fields.js";
import { repeat } from "./fill.js";
import type { Metadata } from "./metadata.js";
import { keyIn, type ZarrLocation } from "./store.js";
import { Recent, storedAt, within, type Stored } from "./stored.js";

export const CONCURRENCY = 8;

/** Reads one kind of stored chunk, block by block. */
interface Reader {
  readonly blockShape: readonly number[];
  /** `block` counts blocks from the chunk's corner. A missing one gives `undefined`. */
  read(stored: Stored, block: readonly number[], signal: AbortSignal): Promise<Storage | undefined>;
}

function once<T>(make: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= make());
}

/** The chunk that holds a block, and the block's place in it. */
function divide(block: readonly number[], chunkShape: readonly number[], { blockShape }: Reader): [number[], number[]] {
  const counts = chunkShape.map((size, axis) => size / blockShape[axis]);
  return [block.map((at, axis) => Math.floor(at / counts[axis])), block.map((at, axis) => at % counts[axis])];
}

/** Codecs are loaded for the first chunk that is there, so an array's type is known even if they are not. */
function wholeReader(codecs: readonly Named[], spec: ChunkSpec): Reader {
  const chain = once(() => chainOf(codecs, spec));
  return {
    blockShape: spec.shape,
    async read(stored, _, signal): Promise<Storage | undefined> {
      const bytes = await stored.read(undefined, signal);
      return bytes && (await chain()).decode(bytes);
    },
  };
}

function shardReader(sharding: Sharding, recent: Recent): Reader {
  const inner = readerOf(sharding.codecs, sharding.inner, recent);
  const indexFormat = once(() => indexFormatOf(sharding, chainOf));
  const strides = denseStrides(sharding.counts);
  const readIndex = async (stored: Stored, signal: AbortSignal): Promise<BigUint64Array | undefined> => {
    const format = await indexFormat();
    const bytes = await stored.read(format.range, signal);
    return bytes && format.decode(bytes);
  };
  return {
    blockShape: inner.blockShape,
    async read(stored, block, signal): Promise<Storage | undefined> {
      const [chunk, rest] = divide(block, sharding.inner.shape, inner);
      const index = await recent.get(`index of ${stored.id}`, () => readIndex(stored, signal));
      const number = chunk.reduce((sum, at, axis) => sum + at * strides[axis], 0);
      const range = index && rangeIn(index, number);
      return range && inner.read(within(stored, range), rest, signal);
    },
  };
}

/** A block of a transposed shard is a transposed block. */
function transposedReader([{ configuration }, ...codecs]: readonly Named[], spec: ChunkSpec, recent: Recent): Reader {
  const order = orderOf(configuration, spec.shape.length);
  const inner = readerOf(codecs, transpose(configuration, spec).encoded, recent);
  const blockShape = unpermute(inner.blockShape, order);
  const { decode } = transpose(configuration, { ...spec, shape: blockShape });
  return {
    blockShape,
    async read(stored, block, signal): Promise<Storage | undefined> {
      const turned = order.map((axis) => block[axis]);
      const data = await inner.read(stored, turned, signal);
      return data && decode(data);
    },
  };
}

/** A shard can be read in part if no codec follows it, and only transposes come before. */
function readerOf(codecs: readonly Named[], spec: ChunkSpec, recent: Recent): Reader {
  const isInPart = codecs.at(-1)?.name === SHARDING && codecs.slice(0, -1).every(({ name }) => name === "transpose");
  if (!isInPart) return wholeReader(codecs, spec);
  if (codecs.length > 1) return transposedReader(codecs, spec, recent);
  return shardReader(shardingOf(codecs[0].configuration, spec), recent);
}

/** The source keeps the indexes of shards, so it serves one call: a later one has to see what was written since. */
export function zarrSource(location: ZarrLocation, metadata: Metadata, concurrency: number = CONCURRENCY): BlockSource {
  const { shape, chunk, codecs } = metadata;
  const { dtype } = chunk.type;
  const recent = new Recent();
  const reader = readerOf(codecs, chunk, recent);
  const { blockShape } = reader;
  const filled = once(() => repeat(chunk.fill(), dtype, sizeOf(blockShape)));
  const read = (block: number[], signal: AbortSignal): Promise<Storage> =>
    blaming(`cannot read chunk ${formatShape(block)}`, async () => {
      const [coordinates, rest] = divide(block, chunk.shape, reader);
      const stored = storedAt(location.store, keyIn(location, metadata.keyOf(coordinates)), recent);
      return (await reader.read(stored, rest, signal)) ?? filled();
    });
  return { dtype, shape, blockShape, blockStrides: denseStrides(blockShape), concurrency, read };
}
