/** The types that the declarations of compiled modules name. */
import type { DType, Item, Storage } from "../array/dtypes.js";
import type { Strided } from "../array/strided.js";
import type { CONTENT, Wrappable } from "../array/wrap.js";

type Rows<T> = T | readonly Rows<T>[];

/** An array of dtype `D` on the host. Numbers and nested arrays take that dtype on; a bare TypedArray has its own. */
export type Binding<D extends DType = DType> =
  | Strided<D>
  | (D extends "bool" | "float16" | "complex64" | "complex128" ? never : Storage<D>)
  | (Wrappable & { readonly data: Storage<D> })
  | { readonly [CONTENT]: Strided }
  | Rows<Item<D> | (D extends "bool" ? never : number | bigint)>;
