/** Says whose each storage of a workspace is, and so how long it may be used. */
import { allocate, allocateZeros } from "../../runtime/array/allocate.js";
import { DTYPES, type DType, type Storage, type TypedArray } from "../../runtime/array/dtypes.js";
import { outsideScopes, type Room } from "../../runtime/array/rooms.js";
import { IndexingError, type Place } from "../../runtime/errors/error.js";
import { BOARD_END } from "./board.js";
import { contentsOf, storageOf } from "./contents.js";
import type { Machine } from "./machine.js";
import type { Space } from "./space.js";

/** A class of its own, since a plain `IndexingError` from reading an operand is reported again with the code `index-type`. */
export class EndedError extends IndexingError {}

/** Who has allocated a storage. What did not fit has an owner too, so that no error depends on the workspace's size. */
const owners = new WeakMap<object, Lease>();

/** Every workspace, by the buffer of its memory. */
export const spaces = new WeakMap<object, Space>();

/** A user may have made another view of the memory, as `toTypedArray` does. It goes with the storage that it lies in. */
export function ownerOf(data: Storage): Lease | undefined {
  const known = owners.get(data);
  // Asking a small array for its buffer would make one.
  if (known || !((data as TypedArray).byteOffset >= BOARD_END)) return known;
  const { buffer, byteOffset, length } = data as TypedArray;
  // An empty view may start where its storage ends, and has nothing that could be lost.
  const found = length > 0 ? spaces.get(buffer)?.leaseAt(byteOffset) : undefined;
  if (found) owners.set(data, found);
  return found;
}

/** The storage of a scope, or of a workspace outside its scopes. */
export class Lease implements Room {
  readonly space: Space;
  /** Where its part of the stack starts. A workspace's own lease has none. */
  readonly start: number | undefined;
  hasEnded: boolean = false;
  /** What lies below this address may be in a user's hands. */
  #kept: number;

  constructor(space: Space, start?: number) {
    this.space = space;
    this.start = start;
    this.#kept = start ?? 0;
  }

  get isLive(): boolean {
    return !this.hasEnded && !this.space.hasEnded;
  }

  check(place?: Place): void {
    this.space.check("the tensor's workspace", place);
    if (!this.hasEnded) return;
    const summary = "the tensor was made in a scope that has ended";
    const fix = "make it before the scope, or return it: alone, or in an array or a plain object";
    throw new EndedError("value", summary, place, fix);
  }

  allocate(dtype: DType, size: number, isZeroed: boolean = false): Storage {
    const { bytes, lanes, Storage } = DTYPES[dtype];
    const address = dtype === "object" ? undefined : this.space.take(size * bytes, this.start !== undefined, isZeroed);
    const data =
      address === undefined
        ? outsideScopes(() => (isZeroed ? allocateZeros : allocate)(dtype, size))
        : new Storage((this.space.machine as Machine).buffer, address, size * lanes);
    if (dtype === "object") return data;
    if (address === undefined) this.space.warnOfOverflow(size * bytes);
    owners.set(data, this);
    return data;
  }

  keep(): void {
    this.#kept = this.space.top;
  }

  release(result?: unknown): void {
    const { space } = this;
    if (space.top === this.#kept) return;
    for (const item of contentsOf(result).items) {
      const data = storageOf(item);
      if (owners.get(data) === this && space.holds(data))
        this.#kept = Math.max(this.#kept, data.byteOffset + data.byteLength);
    }
    space.top = this.#kept;
  }
}
