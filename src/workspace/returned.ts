/** Copies what a scope returns to ordinary memory. */
import { allocate } from "../../runtime/array/allocate.js";
import { DTYPES, type Storage, type TypedArray } from "../../runtime/array/dtypes.js";
import { isDense, reach, sizeOf } from "../../runtime/array/layout.js";
import { outsideScopes } from "../../runtime/array/rooms.js";
import { Strided } from "../../runtime/array/strided.js";
import { asTensor } from "../api/tensor.js";
import { contentsOf, replaced, storageOf, type Item } from "./contents.js";
import { ownerOf, type Lease } from "./lease.js";

/** Items whose bytes overlap, and the addresses that they cover together. */
interface Group {
  readonly items: Item[];
  readonly start: number;
  end: number;
}

function groupOf(item: Item): Group {
  const { byteOffset, byteLength } = storageOf(item);
  if (!(item instanceof Strided)) return { items: [item], start: byteOffset, end: byteOffset + byteLength };
  if (sizeOf(item.shape) === 0) return { items: [item], start: byteOffset, end: byteOffset };
  const { bytes } = DTYPES[item.dtype];
  return { items: [item], start: byteOffset + reach(item, -1) * bytes, end: byteOffset + (reach(item, 1) + 1) * bytes };
}

/** Views that share memory in the scope share it afterwards too. */
function groupsOf(items: readonly Item[]): Group[] {
  const groups: Group[] = [];
  for (const own of items.map(groupOf).sort((a, b) => a.start - b.start)) {
    const last = groups.at(-1);
    if (!last || own.start >= last.end) groups.push(own);
    else {
      last.items.push(own.items[0]);
      last.end = Math.max(last.end, own.end);
    }
  }
  return groups;
}

type Maker<Made, Args extends unknown[]> = new (...args: Args) => Made;

function storageLike(data: TypedArray, buffer: ArrayBufferLike, start: number, bytes: number): TypedArray {
  const Made = data.constructor as Maker<TypedArray, [ArrayBufferLike, number, number]>;
  return new Made(buffer, start, bytes / data.BYTES_PER_ELEMENT);
}

/** The item over other storage, which starts with the element at `first`. */
function over(item: Item, data: TypedArray, first: number): Item {
  if (!(item instanceof Strided)) return data;
  const Made = item.constructor as Maker<Strided, ConstructorParameters<typeof Strided>>;
  return new Made(data as Storage, item.dtype, item.shape, item.strides, item.offset - first);
}

/** Each of a group's items over one copy of its bytes. */
function copiesOf({ items, start, end }: Group): Item[] {
  // Elements of different widths have to stay aligned.
  const from = items.length > 1 ? start - (start % 16) : start;
  const copy = allocate("uint8", end - from);
  copy.set(new Uint8Array(storageOf(items[0]).buffer, from, end - from));
  return items.map((item) => {
    const own = groupOf(item);
    const data = storageLike(storageOf(item), copy.buffer, own.start - from, own.end - own.start);
    return over(item, data, item instanceof Strided ? (own.end > own.start ? reach(item, -1) : item.offset) : 0);
  });
}

/** A lone view that skips elements, or has them in another order, is copied in C order. A broadcast one would grow. */
function isScattered({ items: [item, other], start, end }: Group): boolean {
  if (other || !(item instanceof Strided) || isDense(item)) return false;
  return sizeOf(item.shape) * DTYPES[item.dtype].bytes <= end - start;
}

/** `value`, with a copy in place of each array whose storage is the scope's. */
export function rescued(value: unknown, scope: Lease): unknown {
  const contents = contentsOf(value);
  const own = contents.items.filter((item) => ownerOf(storageOf(item)) === scope);
  if (own.length === 0) return value;
  scope.check();
  const replacements = new Map<unknown, Item>();
  const isInside = (item: Item): boolean => scope.space.holds(storageOf(item));
  // What did not fit lies in ordinary memory already. It only needs a view that the scope does not own.
  for (const item of own.filter((each) => !isInside(each)))
    replacements.set(item, over(item, storageOf(item).subarray(), 0));
  outsideScopes(() => {
    for (const group of groupsOf(own.filter(isInside))) {
      const copies = isScattered(group) ? [asTensor(group.items[0] as Strided).copy()] : copiesOf(group);
      group.items.forEach((item, k) => replacements.set(item, copies[k]));
    }
  });
  return replaced(value, contents, replacements);
}

/** `value`, with a copy in place of each array of any workspace. One that has ended stays, and fails where it is used. */
export function copiedOut<Value>(value: Value): Value {
  const leases = new Set(contentsOf(value).items.map((item) => ownerOf(storageOf(item))));
  return [...leases].reduce<unknown>((rest, lease) => (lease?.isLive ? rescued(rest, lease) : rest), value) as Value;
}
