/** What the parts of an expression stand for while it is lowered. */
import type { DType } from "../../runtime/array/dtypes.js";
import type { Node } from "../parser/ast.js";
import { constant } from "../ir/build.js";
import type { Slot, Term } from "../ir/term.js";

/** One term, or the real and the imaginary part. */
export type Element = readonly Term[];

interface Written<Kind extends string> {
  readonly kind: Kind;
  /** Errors point at it, and plans name the value by it. */
  readonly node: Node;
}

export type Coordinates = readonly Term[];

/** The elements that several arrays can be views of. They are computed where they are used, until they get a slot. */
export interface Memory {
  readonly node: Node;
  readonly dtype: DType;
  readonly shape: readonly Term[];
  slot?: Slot;
  at: (coordinates: Coordinates) => Element;
  /** While they have no slot: the slots that computing them loads from, and the last statement that may use them. */
  reads?: readonly Slot[];
  lastUse?: number;
}

export interface View {
  readonly memory: Memory;
  /** Where an element lies in the memory. It is linear in the coordinates. */
  readonly locate: (coordinates: Coordinates) => Coordinates;
  readonly isReadOnly?: boolean;
}

/** An array, which need not be stored: `at` gives the term of any element. */
export interface ArrayValue extends Written<"array"> {
  /**
   * A `number` is Python's: it takes on the dtype of an array beside it. A `scalar` is NumPy's, such as `i[0]`.
   * Both are basic indices, which an `array` of rank 0 is not.
   */
  readonly form: "number" | "scalar" | "array";
  readonly dtype: DType;
  readonly shape: readonly Term[];
  readonly at: (coordinates: Coordinates) => Element;
  /** Without one it is a new array, which nothing else can change or see a change of. */
  readonly view?: View;
  /** Of a concatenation. Storing it piece by piece spares a choice for each element. */
  readonly joined?: { readonly axis: number; readonly pieces: readonly ArrayValue[] };
  /** Of `x.flat`: `x`. */
  readonly flatOf?: ArrayValue;
}

export interface SliceValue extends Written<"slice"> {
  readonly start: Value | undefined;
  readonly stop: Value | undefined;
  readonly step: Value | undefined;
}

export interface SequenceValue extends Written<"list" | "tuple"> {
  /** Those of a list can be assigned to. */
  readonly items: Value[];
}

/** A range or a list whose length need not be known: its items are an array's, as Python's own numbers. */
export interface SeriesValue extends Written<"series"> {
  readonly array: ArrayValue;
}

/** A string, or the name of a module or a function, such as `np.linalg`. */
export interface TextValue extends Written<"string" | "global"> {
  readonly text: string;
}

export interface DTypeValue extends Written<"dtype"> {
  readonly dtype: DType;
}

/** A dict, or what `finfo` gives. */
export interface DictValue extends Written<"dict"> {
  readonly entries: Map<string, Value>;
}

/** An object that was bound. Its properties are read when the program asks for them. */
export interface ObjectValue extends Written<"object"> {
  readonly slot: Slot;
}

export type Value =
  | ArrayValue
  | SliceValue
  | SequenceValue
  | SeriesValue
  | TextValue
  | DTypeValue
  | DictValue
  | ObjectValue
  | Written<"none">
  | Written<"ellipsis">;

export function isPythonNumber(value: Value): value is ArrayValue & { readonly form: "number" } {
  return value.kind === "array" && value.form === "number";
}

export function isSequence(value: Value): value is SequenceValue {
  return value.kind === "list" || value.kind === "tuple";
}

export function numberValue(node: Node, dtype: DType, ...element: Term[]): ArrayValue {
  return { kind: "array", node, form: "number", dtype, shape: [], at: () => element };
}

export function integerValue(node: Node, value: number | Term): ArrayValue {
  return numberValue(node, "int64", typeof value === "number" ? constant(value, "int") : value);
}

export function floatValue(node: Node, value: number): ArrayValue {
  return numberValue(node, "float64", constant(value, "float64"));
}

export function booleanValue(node: Node, value: boolean | Term): ArrayValue {
  return numberValue(node, "bool", typeof value === "boolean" ? constant(Number(value), "bool") : value);
}

export function tupleValue(node: Node, items: Value[]): SequenceValue {
  return { kind: "tuple", node, items };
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

const KINDS = { none: "None", ellipsis: "...", series: "a list", object: "an object" };
const NUMBERS = { bool: "a boolean", int64: "an integer", complex128: "a complex number" };

/** The kind of a value, for a message. */
export function describe(value: Value): string {
  if (value.kind === "global") return value.text;
  if (value.kind !== "array") return KINDS[value.kind as "none"] ?? `a ${value.kind}`;
  if (value.form === "number") return NUMBERS[value.dtype as "bool"] ?? "a float";
  return `${value.shape.length > 0 ? "an array" : "a scalar"} of ${value.dtype}`;
}
