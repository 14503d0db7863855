/** The bytes of one stored chunk, which are a value of a store or a part of a shard. */
import { badFile } from "../errors.js";
import { placeRange, sliceRange, type ByteRange, type ZarrStore } from "./store.js";

/** How much is kept of shards' indexes, and of the shards of a store that cannot give a range. */
const KEPT_BYTES = 2 ** 26;

/** What keeping a value costs beside its bytes. */
const ENTRY_BYTES = 256;

export interface Stored {
  /** Tells it from the other chunks of its array. */
  readonly id: string;
  /** Gives `undefined` if the chunk is missing. */
  read(range: ByteRange | undefined, signal: AbortSignal): Promise<Uint8Array | undefined>;
}

/** Shares a fetch among the blocks that need it. When there is no more room, the oldest values are dropped. */
export class Recent {
  readonly #values = new Map<string, Promise<unknown>>();
  readonly #sizes = new Map<string, number>();
  #bytes = 0;

  get<T extends ArrayBufferView | undefined>(id: string, fetch: () => Promise<T>): Promise<T> {
    if (!this.#values.has(id))
      this.#values.set(
        id,
        fetch().then((value) => this.#keep(id, value)),
      );
    return this.#values.get(id) as Promise<T>;
  }

  /** The newest value stays, however large it is. */
  #keep<T extends ArrayBufferView | undefined>(id: string, value: T): T {
    for (const [oldest, size] of this.#sizes) {
      if (this.#bytes <= KEPT_BYTES) break;
      this.#values.delete(oldest);
      this.#sizes.delete(oldest);
      this.#bytes -= size;
    }
    const size = (value?.byteLength ?? 0) + ENTRY_BYTES;
    this.#sizes.set(id, size);
    this.#bytes += size;
    return value;
  }
}

export function storedAt(store: ZarrStore, key: `/${string}`, recent: Recent): Stored {
  const read: Stored["read"] = async (range, signal) => {
    if (!range) return store.get(key, { signal });
    if (!store.getRange) {
      const whole = await recent.get(key, () => read(undefined, signal));
      return whole && sliceRange(whole, range);
    }
    const bytes = await store.getRange(key, range, { signal });
    const length = "suffixLength" in range ? range.suffixLength : range.length;
    if (!bytes || bytes.length === length) return bytes;
    throw badFile(
      bytes.length < length ? "the shard is cut short" : "the store gave more than the range it was asked for",
    );
  };
  return { id: key, read };
}

/** An inner chunk, which the index of its shard has placed. */
export function within(shard: Stored, part: { offset: number; length: number }): Stored {
  const read: Stored["read"] = async (range, signal) => {
    const { offset, length } = placeRange(range ?? { offset: 0, length: part.length }, part.length);
    const bytes = await shard.read({ offset: part.offset + offset, length }, signal);
    if (!bytes) throw badFile("the shard has gone since its index was read");
    return bytes;
  };
  return { id: `${shard.id} at ${part.offset}`, read };
}
