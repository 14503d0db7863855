/** Python's values as JavaScript gets them from a program, and can bind them again. */
import type { Strided } from "../array/strided.js";
import { toInt } from "../scalar/math.js";

/** A slice that a program gave. It is only good for binding again. */
export class Slice {
  /** Its start, stop and step. */
  readonly bounds: readonly unknown[];

  constructor(bounds: readonly unknown[]) {
    this.bounds = bounds;
  }
}

/** Python's `...`. */
export const ELLIPSIS: object = /* @__PURE__ */ Object.freeze({ [Symbol.toStringTag]: "Ellipsis" });

/** The arrays that stand for tuples. */
const tuples = /* @__PURE__ */ new WeakSet<object>();

export function isTuple(value: unknown): value is readonly unknown[] {
  return Array.isArray(value) && tuples.has(value);
}

/** Python's own numbers in place of a tensor's items. */
function plain(item: unknown): unknown {
  return Array.isArray(item) ? item.map(plain) : typeof item === "bigint" ? toInt(item) : item;
}

export type ResultKind = "int" | "bool" | "complex" | "none" | "ellipsis" | "slice" | "tuple" | "dict" | "items";

/** The parts of a dict are its entries. `items` gives the nested lists of one array. */
export function resultOf(kind: ResultKind, ...parts: unknown[]): unknown {
  const [first, second] = parts;
  switch (kind) {
    case "int":
      return first || 0;
    case "bool":
      return !!first;
    case "complex":
      return { re: first, im: second };
    case "none":
      return null;
    case "ellipsis":
      return ELLIPSIS;
    case "slice":
      return new Slice(parts);
    case "tuple":
      tuples.add(first as object);
      return first;
    case "dict":
      return Object.fromEntries(first as [string, unknown][]);
    case "items":
      return (first as Strided).dtype === "object" ? (first as Strided).toArray() : plain((first as Strided).toArray());
  }
}
