/** What a program may pass in. */
import type { Complex, TypedArray } from "../../runtime/dtypes.js";
import type { Strided } from "../../runtime/strided.js";
import type { Wrappable } from "../../runtime/wrap.js";

export type NestedOf<T> = T | readonly NestedOf<T>[];

/** Anything that becomes a tensor. */
export type TensorLike =
  NestedOf<number | bigint | boolean | Complex | TypedArray | Strided> | Uint8ClampedArray | Wrappable;

/** What may stand in a hole or a binding. `null` is None. */
export type IndexOperand = TensorLike | null;

export type Bindings = Readonly<Record<string, IndexOperand>>;
