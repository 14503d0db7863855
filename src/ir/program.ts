/** Programs: what lowering makes, passes rewrite and targets run. Sizes stay symbolic throughout. */
import type { DType } from "../../runtime/array/dtypes.js";
import type { ErrorCode, Span } from "../../runtime/errors/error.js";
import type { Fault } from "../../runtime/errors/faults.js";
import type { Load, Slot, Term, Variable } from "./term.js";

/** `variable` counts from 0 to below the scalar `size`. */
export interface Loop {
  readonly variable: Variable;
  readonly size: Term;
  /** Where it counts the true elements of a mask: that mask, and a variable for each coordinate of the element. */
  readonly walk?: { readonly mask: Slot; readonly coordinates: readonly Variable[] };
}

/** Visits each point of `loops` in C order at which `filter` holds, unless the scalar `when` is false. */
export interface Nest {
  readonly when: Term;
  readonly loops: readonly Loop[];
  readonly filter: Term;
}

/** Stores one element at each point. */
export interface Kernel extends Nest {
  readonly kind: "kernel";
  /** The element that is stored to, written as a load of it. */
  readonly place: Load;
  /** One term, or the two parts of a complex number. */
  readonly value: readonly Term[];
  /** Where the value is combined with what the place holds: a variable for each part of that. */
  readonly old: readonly Variable[];
  /** Whether the points go through the whole buffer in order, to distinct elements, or perhaps twice to one. */
  readonly visits: "each" | "distinct" | "repeats";
  /** Of repeats: points that store to one element differ only in the loops from the first of these and before the second. */
  readonly rows?: readonly [first: number, end: number];
  /** Of repeats: whether each step of the first loop stores to the same elements, and to each of them once. */
  readonly isInTurns?: boolean;
  /** Of a program's write: its target. */
  readonly span?: Span;
}

/** Throws at its first point. */
export interface Check extends Nest {
  readonly kind: "check";
  readonly fault: Fault;
  /** The code and the message of a `violation`. */
  readonly words?: readonly [code: ErrorCode, message: string];
  /** What the fault's message needs besides the place in the text. They may depend on the point. */
  readonly details: readonly (Term | readonly Term[])[];
  readonly span: Span;
}

/** The value in a slot, or with `part` its typed array, that array's length, or a mask's bits. */
export interface Reference {
  readonly kind: "slot";
  readonly slot: Slot;
  readonly part?: "data" | "length" | "bits";
}

/** A parameter of the program, or a field of one that may be undefined. */
export interface Parameter {
  readonly kind: "parameter";
  readonly name: string;
  readonly field?: string;
}

/** An array over storage that is there already. Its inputs are data, dtype and shape, and for a view strides and offset. */
export interface NewArray {
  readonly kind: "array";
  readonly inputs: readonly Input[];
}

/** An object that is made once, with the program. `name` is what printed code calls it. */
export interface Fixed {
  readonly kind: "object";
  readonly name: string;
  readonly value: object;
}

/** What a routine is given. Its terms are scalars. */
export type Input =
  | Term
  | Reference
  | Parameter
  | { readonly kind: "record"; readonly fields: Readonly<Record<string, Input>> }
  | NewArray
  | Fixed
  | readonly Input[]
  | string
  | number
  | boolean
  | undefined;

/** A slot that a call fills, and what printed code calls it. It holds bare storage, or else an array, a mask or a flag. */
export interface Definition {
  readonly slot: Slot;
  readonly name: string;
  readonly isStorage?: boolean;
}

/** Work that is no loop nest, such as allocating or counting a mask's bits. A routine of the runtime does it. */
export interface Call {
  readonly kind: "call";
  /** If this scalar is false, the routine is not called, and gives false. */
  readonly when: Term;
  /** An export of `runtime/support.ts`, or a method: `of` an object, or if `onDevice` of the parameter `device`. */
  readonly routine: string;
  readonly of?: Fixed;
  readonly inputs: readonly Input[];
  readonly into?: Definition;
  readonly onDevice?: boolean;
  /** Whether the routine is a task, which may have to wait for the device. */
  readonly waits?: boolean;
}

/** Ends the program with a result, if the scalar `when` holds. */
export interface Return {
  readonly kind: "return";
  readonly when: Term;
  readonly result: Input;
}

export type Stage = Kernel | Check | Call | Return;

export interface ArrayType {
  readonly kind: "array";
  readonly dtype: DType;
  readonly rank: number;
}

/** All that a program knows of an operand. An `int32` or `integer` is a Python int, of that range or of any. */
export type OperandType = ArrayType | { readonly kind: "int32" | "integer" | "float" | "boolean" | "none" };

/** A function of `(source, operands, ...parameters)`. */
export interface Program {
  /** The expression's text, for errors to point into. */
  readonly source: string;
  readonly operands: readonly OperandType[];
  readonly parameters: readonly string[];
  /** In order: a term is only safe to evaluate after the stages that precede its first use. */
  readonly stages: readonly Stage[];
  /** The first slot that is not in use. */
  readonly freeSlot: Slot;
}
