/** A shard: inner chunks in one stored value, with an index of where each lies. */
import { allocateZeros } from "../../../../runtime/array/allocate.js";
import type { Storage } from "../../../../runtime/array/dtypes.js";
import { denseStrides, formatShape, sizeOf } from "../../../../runtime/array/layout.js";
import { badFile } from "../../errors.js";
import { cellsOf } from "../../../codegen/paged/runs.js";
import { numberType } from "../data-types.js";
import { blaming } from "../errors.js";
import { choiceOf, codecsOf, sizesOf, type Fields, type Named } from "../fields.js";
import { repeat } from "../fill.js";
import { sliceRange, type ByteRange } from "../store.js";
import type { ChunkSpec, Serializer } from "./codec.js";

export const SHARDING = "sharding_indexed";

/** Both numbers of an inner chunk that is missing. */
const MISSING = 2n ** 64n - 1n;

export type MakeChain = (codecs: readonly Named[], spec: ChunkSpec) => Promise<Serializer>;

export interface Sharding {
  readonly inner: ChunkSpec;
  readonly codecs: readonly Named[];
  readonly indexCodecs: readonly Named[];
  /** How many inner chunks there are on each axis. */
  readonly counts: readonly number[];
  readonly isIndexFirst: boolean;
}

export interface IndexFormat {
  readonly range: ByteRange;
  /** Gives the offset and the length of each inner chunk, in C order. */
  decode(bytes: Uint8Array): Promise<BigUint64Array>;
}

export function innerCodecsOf({ codecs, index_codecs }: Fields): Pick<Sharding, "codecs" | "indexCodecs"> {
  return { codecs: codecsOf("the codecs of a shard", codecs), indexCodecs: codecsOf("index_codecs", index_codecs) };
}

export function shardingOf(configuration: Fields, spec: ChunkSpec): Sharding {
  const shape = sizesOf("the shape of an inner chunk", configuration.chunk_shape, 1);
  const counts = spec.shape.map((size, axis) => size / shape[axis]);
  if (shape.length !== counts.length || !counts.every(Number.isInteger)) {
    throw badFile(`inner chunks of shape ${formatShape(shape)} do not divide a shard of ${formatShape(spec.shape)}`);
  }
  const isIndexFirst = choiceOf("index_location", configuration.index_location, ["end", "start"]) === "start";
  return { ...innerCodecsOf(configuration), inner: { ...spec, shape }, counts, isIndexFirst };
}

export async function indexFormatOf(sharding: Sharding, chainOf: MakeChain): Promise<IndexFormat> {
  const { indexCodecs, counts, isIndexFirst, inner } = sharding;
  const fill = (): Storage => BigUint64Array.of(MISSING);
  const spec = { ...inner, type: numberType("uint64"), shape: [...counts, 2], fill };
  const chain = await chainOf(indexCodecs, spec);
  if (!chain.size) throw badFile("the codecs of a shard's index do not give it a fixed size");
  const decode = (bytes: Uint8Array): Promise<BigUint64Array> =>
    blaming("the shard's index", () => chain.decode(bytes)) as Promise<BigUint64Array>;
  return { range: isIndexFirst ? { offset: 0, length: chain.size } : { suffixLength: chain.size }, decode };
}

/** Where the inner chunk number `k` lies, unless it is missing. */
export function rangeIn(index: BigUint64Array, k: number): { offset: number; length: number } | undefined {
  const [offset, length] = index.subarray(2 * k, 2 * k + 2);
  if (offset === MISSING && length === MISSING) return undefined;
  if (length === 0n || offset + length > Number.MAX_SAFE_INTEGER) {
    throw badFile(`the shard's index is damaged: it gives a chunk ${length} bytes at ${offset}`);
  }
  return { offset: Number(offset), length: Number(length) };
}

/** The positions in a shard of the points of a grid that has `counts` points, `steps` elements apart. */
function positionsOf(counts: readonly number[], steps: readonly number[]): number[] {
  const along = (axis: number, start: number): number[] =>
    Array.from({ length: counts[axis] }, (_, i) => start + i * steps[axis]);
  return counts.reduce((starts, _, axis) => starts.flatMap((start) => along(axis, start)), [0]);
}

/** For a shard that cannot be read in part, since another codec works on all of it. */
export async function wholeShard(configuration: Fields, spec: ChunkSpec, chainOf: MakeChain): Promise<Serializer> {
  const sharding = shardingOf(configuration, spec);
  const { inner, counts } = sharding;
  const [format, chain] = [await indexFormatOf(sharding, chainOf), await chainOf(sharding.codecs, inner)];
  const [{ dtype }, strides] = [spec.type, denseStrides(spec.shape)];
  const decode = async (bytes: Uint8Array): Promise<Storage> => {
    const index = await format.decode(sliceRange(bytes, format.range));
    const result = allocateZeros(dtype, sizeOf(spec.shape));
    const out = cellsOf(result);
    const width = out.length / sizeOf(spec.shape);
    const corners = positionsOf(
      counts,
      inner.shape.map((size, axis) => size * strides[axis]),
    );
    const rows = positionsOf(inner.shape.slice(0, -1), strides);
    for (const [k, corner] of corners.entries()) {
      const range = rangeIn(index, k);
      const data = range
        ? await chain.decode(sliceRange(bytes, range))
        : repeat(spec.fill(), dtype, sizeOf(inner.shape));
      const cells = cellsOf(data);
      const rowCells = cells.length / rows.length;
      rows.forEach((row, r) => {
        for (let i = 0; i < rowCells; i++) out[(corner + row) * width + i] = cells[r * rowCells + i];
      });
    }
    return result;
  };
  return { kind: "serializer", decode };
}
