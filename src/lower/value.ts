/** What the parts of an expression stand for while it is lowered. */
import type { DType } from "../../runtime/array/dtypes.js";
import type { Node } from "../parser/ast.js";
import type { Term } from "../ir/term.js";

/** One term, or the real and the imaginary part. */
export type Element = readonly Term[];

interface Written<Kind extends string> {
  readonly kind: Kind;
  /** Errors point at it, and plans name the value by it. */
  readonly node: Node;
}

/** An array that is never stored: `at` gives the term of any element. */
export interface ArrayValue extends Written<"array"> {
  /**
   * A `number` is Python's: it takes on the dtype of an array beside it. A `scalar` is NumPy's, such as `i[0]`.
   * Both are basic indices, which an `array` of rank 0 is not.
   */
  readonly form: "number" | "scalar" | "array";
  readonly dtype: DType;
  readonly shape: readonly Term[];
  readonly at: (coordinates: readonly Term[]) => Element;
}

export interface SliceValue extends Written<"slice"> {
  readonly start: Value | undefined;
  readonly stop: Value | undefined;
  readonly step: Value | undefined;
}

export interface SequenceValue extends Written<"list" | "tuple"> {
  readonly items: readonly Value[];
}

export type Value = ArrayValue | SliceValue | SequenceValue | Written<"none"> | Written<"ellipsis">;

export function isSequence(value: Value): value is SequenceValue {
  return value.kind === "list" || value.kind === "tuple";
}

export function numberValue(node: Node, dtype: "bool" | "int64" | "float64", term: Term): ArrayValue {
  return { kind: "array", node, form: "number", dtype, shape: [], at: () => [term] };
}

/** An array. Of one with no axes the element is worked out once, so that all its uses share the term. */
export function arrayValue(
  node: Node,
  form: ArrayValue["form"],
  dtype: DType,
  shape: readonly Term[],
  at: ArrayValue["at"],
): ArrayValue {
  if (shape.length > 0) return { kind: "array", node, form: "array", dtype, shape, at };
  const element = at([]);
  return { kind: "array", node, form, dtype, shape, at: () => element };
}

/** A value that has no text of its own, named as item `k` of `node`. */
export function itemNode(node: Node, k: number): Node {
  const { span } = node;
  return { kind: "subscript", span, target: node, mode: "numpy", index: { kind: "integer", span, text: String(k) } };
}

/** The kind of a value, for a message. */
export function describe(value: Value): string {
  if (value.kind !== "array")
    return value.kind === "none" ? "None" : value.kind === "ellipsis" ? "..." : `a ${value.kind}`;
  if (value.form === "number") return { bool: "a boolean", int64: "an integer" }[value.dtype as string] ?? "a float";
  return `${value.shape.length > 0 ? "an array" : "a scalar"} of ${value.dtype}`;
}
