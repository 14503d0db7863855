/** What a function of the language is made of. */
import type { Node } from "../../parser/ast.js";
import type { Context } from "../context.js";
import type { ArrayValue, Value } from "../value.js";

/** It gets an argument for each parameter of its signature but `out`, converted as the annotation says. */
export type Primitive = (context: Context, node: Node, ...args: never[]) => Value;

/** The argument of a parameter with the annotation `array` or `operand` and the default None. */
export type Optional<Given extends Value = ArrayValue> = Given | Extract<Value, { kind: "none" }>;

/**
 * A signature is written as in Python, and an annotation says what the argument is converted to:
 *
 * - `array`: what `np.asarray` gives
 * - `operand`: the same, but that Python's numbers stay as they are
 * - `dtype`: a dtype
 * - `ints`: a tuple, from a number or any sequence
 *
 * A name that starts with a dot is a method's, and one that starts with `_` is a helper that only definitions can call.
 * Of a `ufunc`, the parameters `out`, `where`, `casting` and `dtype` go without saying.
 */
export type Row = readonly [signature: string, body: Primitive | string, kind?: "ufunc" | "elementwise"];
