/** Holes and bindings as kernels take them. They are data, and are never parsed. */
import { allocate } from "../array/allocate.js";
import { describeValue, IndexingError, type Place } from "../errors/error.js";
import { recognize } from "../array/foreign.js";
import { toInt, type Int } from "../scalar/math.js";
import { fromNested } from "../array/nested.js";
import { checkReach, Strided } from "../array/strided.js";
import { contentOf, wrap } from "../array/wrap.js";

/** A whole number is an `Int` in its canonical form; `null` is None. */
export type Operand<Array = Strided> = Int | boolean | null | Array;

/** Gives an error in an operand the place where the operand is written. One of a subclass stays as it is. */
export function placed(error: unknown, place: Place): unknown {
  if (!(error instanceof IndexingError) || error.constructor !== IndexingError) return error;
  return new IndexingError(error.code === "limit" ? "limit" : "index-type", error.message, place);
}

/** The usual list, which needs no search for its shape and dtype. */
function asInt32s(values: readonly unknown[]): Strided | undefined {
  const { length } = values;
  for (let k = 0; k < length; k++) {
    const value = values[k];
    if (typeof value !== "number" || (value | 0) !== value) return undefined;
  }
  const data = allocate("int32", length);
  for (let k = 0; k < length; k++) data[k] = values[k] as number;
  return new Strided(data, "int32", [length], [1]);
}

function nestedOperand(values: unknown[], place: Place): Strided {
  try {
    return asInt32s(values) ?? fromNested(values, undefined, true);
  } catch (error) {
    throw placed(error, place);
  }
}

export function toOperand(value: unknown, place: Place): Operand {
  if (typeof value === "number") return Number.isInteger(value) ? toInt(value + 0) : value;
  if (typeof value === "bigint") return toInt(value);
  if (typeof value === "boolean" || value === null) return value;
  if (Array.isArray(value)) return nestedOperand(value, place);
  const array = wrap(recognize(value));
  if (array) {
    checkReach(array, place);
    return array;
  }
  const summary = `an operand is a number, a boolean, null, an array or a tensor, not ${describeValue(value)}`;
  const isOnDevice = typeof (contentOf(value) as { read?: unknown } | undefined)?.read === "function";
  const note =
    typeof value === "string"
      ? "operands are data, never text to parse"
      : isOnDevice
        ? "read() it from the GPU first"
        : "";
  throw new IndexingError("index-type", summary, place, value === undefined ? "for None, pass null" : note);
}

/** The operand where an array is needed: a scalar is one of rank 0. */
export function toArrayOperand(value: unknown, place: Place): Strided {
  const operand = toOperand(value, place);
  return typeof operand === "object" && operand !== null ? operand : fromNested(operand, undefined, true);
}
