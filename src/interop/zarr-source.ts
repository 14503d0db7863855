/**
 * What `idx` is given, as a source of blocks. zarrita loses parts of an array's metadata, such as the last digits of a
 * fill value, so an array of zarrita's is read from its store by our own reader, unless a program has changed how
 * the array gets its chunks.
 */
import { describeValue, IndexingError } from "../../runtime/errors/error.js";
import { checkIntegers, checkSize } from "../../runtime/array/wrap.js";
import type { BlockSource } from "../codegen/paged/source.js";
import { canDecode } from "../io/zarr/codecs/chain.js";
import { SHARDING } from "../io/zarr/codecs/sharding.js";
import { blaming, failure } from "../io/zarr/errors.js";
import type { Metadata } from "../io/zarr/metadata.js";
import { openMetadata, readMetadata } from "../io/zarr/open.js";
import { zarrSource } from "../io/zarr/source.js";
import type { ZarrLocation, ZarrStore } from "../io/zarr/store.js";
import { loadZarrita } from "../io/zarr/zarrita.js";
import { chunkSource, type ZarrArray } from "./zarr-chunks.js";

interface Options {
  readonly signal?: AbortSignal;
  readonly concurrency?: number;
}

/** Like zarrita, an array keeps the metadata that was read for it first. */
const known = new WeakMap<ZarrArray, readonly Metadata[]>();

function isArray(given: unknown): given is ZarrArray {
  return typeof (given as Partial<ZarrArray> | null)?.getChunk === "function";
}

function isStore(given: unknown): given is ZarrStore {
  return typeof (given as Partial<ZarrStore> | null)?.get === "function";
}

function isLocation(given: unknown): given is ZarrLocation {
  const { store, path } = (given ?? {}) as Partial<ZarrLocation>;
  return isStore(store) && typeof path === "string";
}

/** Whether `getChunk` is zarrita's own: a method of the class that also has `is` and `dimensionNames`. */
function isPlain(array: ZarrArray): boolean {
  let owner: object = array;
  while (!Object.hasOwn(owner, "getChunk") && Object.getPrototypeOf(owner))
    owner = Object.getPrototypeOf(owner) as object;
  const isInherited = owner !== array && (owner as ZarrArray).getChunk === array.getChunk;
  return isInherited && ["is", "dimensionNames"].every((name) => Object.hasOwn(owner, name));
}

/** zarrita's `chunks` are the inner chunks of a shard, as the metadata gives them. */
function describes({ chunk, codecs }: Metadata, { dtype, chunks }: ZarrArray): boolean {
  const sizes = codecs.find(({ name }) => name === SHARDING)?.configuration.chunk_shape ?? chunk.shape;
  return chunk.type.name === dtype && (sizes as number[]).join() === chunks.map((size) => size || 1).join();
}

/** The stored metadata that fits an array, version 3 first. An array does not say from which file it was opened. */
async function findMetadata(array: ZarrArray & ZarrLocation, signal?: AbortSignal): Promise<readonly Metadata[]> {
  const outcomes = await Promise.allSettled(([3, 2] as const).map((version) => readMetadata(array, version, signal)));
  const found = outcomes.flatMap((outcome) => (outcome.status === "fulfilled" && outcome.value) || []);
  const fitting = found.filter((metadata) => describes(metadata, array));
  const failed = outcomes.find((outcome) => outcome.status === "rejected");
  if (fitting.length > 0 || !failed) known.set(array, fitting);
  else if (isPlain(array)) throw failure("cannot open the Zarr array", failed.reason);
  return fitting;
}

/** A codec that is not at hand may be in the registry of another copy of zarrita, if that made the array. */
async function hasOtherCodecs(array: ZarrArray, { codecs }: Metadata): Promise<boolean> {
  if (await canDecode(codecs)) return false;
  const zarrita = await loadZarrita();
  return zarrita instanceof Error || !(array instanceof zarrita.Array);
}

async function arraySource(array: ZarrArray, { signal, concurrency }: Options): Promise<BlockSource> {
  if (!isLocation(array)) return chunkSource(array, undefined, concurrency);
  const [metadata, other] = known.get(array) ?? (await findMetadata(array, signal));
  const corner = array.shape.map(() => 0);
  const isAmbiguous = other && other.keyOf(corner) !== metadata.keyOf(corner);
  if (!metadata || isAmbiguous || !isPlain(array) || (await hasOtherCodecs(array, metadata))) {
    return chunkSource(array, metadata, concurrency);
  }
  return zarrSource(array, { ...metadata, shape: checkSize(checkIntegers("shape", array.shape, 0)) }, concurrency);
}

/** A store with `arrayExtensions` gives its chunks through those, and `zarr.open` applies them. */
function openExtended({ store, path }: ZarrLocation, signal?: AbortSignal): Promise<ZarrArray> {
  return blaming("cannot open the Zarr array", async () => {
    const zarrita = await loadZarrita();
    if (zarrita instanceof Error) throw zarrita;
    return zarrita.open(new zarrita.Location(store as never, path as `/${string}`), { kind: "array", signal });
  });
}

export async function sourceOf(given: unknown, options: Options = {}): Promise<BlockSource> {
  if (isArray(given)) return arraySource(given, options);
  const location = isLocation(given) ? given : { store: given, path: "/" };
  if (!isLocation(location)) {
    const cause = `expected an array, a store or a location of zarrita's, not ${describeValue(given)}`;
    throw new IndexingError("value", cause, undefined, "new zarr.FetchStore(url) gives a store");
  }
  const { arrayExtensions } = location.store as { arrayExtensions?: readonly unknown[] };
  if (arrayExtensions?.length) return arraySource(await openExtended(location, options.signal), options);
  return zarrSource(location, await openMetadata(location, options.signal), options.concurrency);
}
