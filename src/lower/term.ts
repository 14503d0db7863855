/** Terms: the arithmetic of an access map, over loop coordinates and whatever is only known at the call. */
import type { DType } from "../../runtime/dtypes.js";
import type { Operator, Scalar, ScalarType } from "../../runtime/evaluate/operations.js";

/** An operand by its place in the call's list, or `SOURCE`. */
export type Slot = number;

/** The tensor being indexed. Where its name also stands inside the index, that is an operand like any other. */
export const SOURCE: Slot = -1;

export interface Range {
  readonly min: number;
  readonly max: number;
}

/** An integer term lies in its range, which tells a target whether plain arithmetic is exact. */
interface Facts<Kind extends string> extends Range {
  readonly kind: Kind;
  readonly type: ScalarType;
  readonly args: readonly Term[];
  /** The loop coordinates that it depends on, ascending. With none it is a scalar: one value for the whole call. */
  readonly axes: readonly number[];
  /** What generated code should call it. */
  readonly label?: string;
}

export interface Constant extends Facts<"constant"> {
  readonly value: Scalar;
}

export interface Coordinate extends Facts<"coordinate"> {
  readonly axis: number;
}

/** An operand that is a number or a boolean. */
export interface Argument extends Facts<"argument"> {
  readonly slot: Slot;
}

export interface LayoutField extends Facts<"layout"> {
  readonly slot: Slot;
  readonly field: "shape" | "strides" | "offset";
  /** 0 for the offset. */
  readonly axis: number;
  /** The operand's. */
  readonly rank: number;
}

/** The element at position `args[0]` of an operand's storage. */
export interface Load extends Facts<"load"> {
  readonly slot: Slot;
  readonly dtype: DType;
  /** 1 for the imaginary part of a complex element. */
  readonly lane: 0 | 1;
}

/** Scalars in a row. Only an `Entry` takes one. */
export type List = Facts<"list">;

/** Item `args[1]` of the list `args[0]`. */
export type Entry = Facts<"entry">;

/** How many elements of a mask are true. */
export interface Count extends Facts<"count"> {
  readonly mask: number;
}

/** The coordinate on `axis` of a mask's true element number `args[0]`. */
export interface Nonzero extends Facts<"nonzero"> {
  readonly mask: number;
  readonly rank: number;
  readonly axis: number;
}

/** A comparison's arguments are both integers, or both have one other type. */
export interface Application extends Facts<"apply"> {
  readonly operator: Operator;
}

export type Term = Constant | Coordinate | Argument | LayoutField | Load | List | Entry | Count | Nonzero | Application;
