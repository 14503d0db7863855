/** Finds the arrays in a value, and makes the same value with others in their place. */
import type { TypedArray } from "../../runtime/array/dtypes.js";
import { Strided } from "../../runtime/array/strided.js";
import { isTuple, resultOf, Slice } from "../../runtime/program/results.js";
import { IndexedSlices } from "../api/slices.js";

/** A tensor, or bare storage such as `toTypedArray` gives. */
export type Item = Strided | TypedArray;

export interface Contents {
  readonly items: readonly Item[];
  /** For each item and each container that lies in another: the containers that it lies in, and under which key. */
  readonly places?: ReadonlyMap<object, readonly (readonly [container: object, key: PropertyKey])[]>;
}

export function storageOf(item: Item): TypedArray {
  return (item instanceof Strided ? item.data : item) as TypedArray;
}

function isItem(value: unknown): value is Item {
  return value instanceof Strided || (ArrayBuffer.isView(value) && !(value instanceof DataView));
}

/** Arrays, plain objects of any realm, and the two other things in which ndidx itself returns tensors. */
function isContainer(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  const isPlain = prototype === null || Object.getPrototypeOf(prototype) === null;
  return isPlain || Array.isArray(value) || value instanceof Slice || value instanceof IndexedSlices;
}

/** A row of numbers, of which `toArray` gives very many. Keeping track of each would take longer than making it. */
function isRow(value: unknown): boolean {
  return Array.isArray(value) && value.every((part) => typeof part !== "object");
}

const NOTHING: Contents = { items: [] };

/** It calls no getter of an object, and takes any depth and cycles. */
export function contentsOf(value: unknown): Contents {
  if (isItem(value)) return { items: [value] };
  if (!isContainer(value)) return NOTHING;
  const [items, places] = [[] as Item[], new Map<object, [object, PropertyKey][]>([[value, []]])];
  const add = (part: unknown, container: object, key: PropertyKey): void => {
    if (typeof part !== "object" || isRow(part) || !(isItem(part) || isContainer(part))) return;
    if (!places.has(part) && isItem(part)) items.push(part);
    (places.get(part) ?? places.set(part, []).get(part))?.push([container, key]);
  };
  // The loop also comes to what is added on the way.
  for (const container of places.keys()) {
    if (Array.isArray(container)) container.forEach((part, k) => add(part, container, k));
    else if (!isItem(container))
      for (const key of Reflect.ownKeys(container))
        add(Object.getOwnPropertyDescriptor(container, key)?.value, container, key);
  }
  return { items, places };
}

/** A shallow copy in which every value can be replaced. */
function copyOfContainer(container: object): object {
  if (isTuple(container)) return resultOf("tuple", container.slice()) as object;
  if (Array.isArray(container)) return container.slice() as object;
  const copy = Object.create(Object.getPrototypeOf(container) as object | null) as object;
  for (const key of Reflect.ownKeys(container)) {
    const own = Object.getOwnPropertyDescriptor(container, key) as PropertyDescriptor;
    Object.defineProperty(copy, key, { ...own, configurable: true });
  }
  return copy;
}

/** `value` with its items replaced. The containers around them are copied, and all else is kept. It takes `replacements` over. */
export function replaced(value: unknown, { places }: Contents, replacements: Map<unknown, object>): unknown {
  for (const [part, replacement] of replacements) {
    for (const [container, key] of places?.get(part as object) ?? []) {
      if (!replacements.has(container)) replacements.set(container, copyOfContainer(container));
      Object.defineProperty(replacements.get(container), key, { value: replacement });
    }
  }
  return replacements.get(value) ?? value;
}
