/** `target.name`, where it is not called. */
import { DTYPES } from "../../../runtime/array/dtypes.js";
import { constant, ONE, times } from "../../ir/build.js";
import type { Node } from "../../parser/ast.js";
import { refusal, type Context } from "../context.js";
import { closestName } from "../spelling.js";
import { describe, integerValue, itemNode, tupleValue } from "../value.js";
import type { ArrayValue, DictValue, ObjectValue, Value } from "../value.js";

type Attribute = (context: Context, node: Node, array: ArrayValue) => Value;

const calling =
  (name: string): Attribute =>
  (context, node, array): Value =>
    context.call(node, name, [array]);

const OF_ARRAYS = new Map<string, Attribute>([
  [
    "shape",
    (_, node, { shape }): Value =>
      tupleValue(
        node,
        shape.map((size, k) => integerValue(itemNode(node, k), size)),
      ),
  ],
  ["ndim", (_, node, { shape }): Value => integerValue(node, shape.length)],
  ["size", (_, node, { shape }): Value => integerValue(node, shape.reduce(times, ONE))],
  ["dtype", (_, node, { dtype }): Value => ({ kind: "dtype", node, dtype })],
  ["itemsize", (_, node, { dtype }): Value => integerValue(node, DTYPES[dtype].bytes)],
  [
    "nbytes",
    (_, node, { dtype, shape }): Value => integerValue(node, shape.reduce(times, constant(DTYPES[dtype].bytes))),
  ],
  ["T", calling("np.transpose")],
  ["mT", calling("np.matrix_transpose")],
  ["real", calling("np.real")],
  ["imag", calling("np.imag")],
  [
    "flat",
    (context, node, array): Value => ({ ...(context.call(node, ".flatten", [array]) as ArrayValue), flatOf: array }),
  ],
]);

export const ARRAY_ATTRIBUTES: readonly string[] = [...OF_ARRAYS.keys()];

/** Of a bound object only its own properties count, so `constructor` and `__proto__` reach nothing. */
export function propertyOf(context: Context, node: Node, target: DictValue | ObjectValue, name: string): Value {
  const value = target.kind === "dict" ? target.entries.get(name) : context.oracle.propertyOf?.(target, name, node);
  if (value) return { ...value, node };
  const known = target.kind === "dict" ? `there are ${[...target.entries.keys()].slice(0, 12).join(", ")}` : undefined;
  throw refusal(context, node, "unknown-name", `there is no entry ${JSON.stringify(name.slice(0, 60))}`, known);
}

export function attributeOf(context: Context, node: Node, target: Value, name: string): Value {
  if (target.kind === "dict" || target.kind === "object") return propertyOf(context, node, target, name);
  if (target.kind === "slice" && (name === "start" || name === "stop" || name === "step"))
    return { ...(target[name] ?? { kind: "none" }), node };
  if (target.kind === "dtype") {
    const { kind, bytes } = DTYPES[target.dtype];
    if (name === "kind") return { kind: "string", node, text: kind === "object" ? "O" : kind[0] };
    if (name === "name") return { kind: "string", node, text: target.dtype };
    if (name === "itemsize") return integerValue(node, bytes);
    if (name === "type") return { ...target, node };
  }
  const attribute = OF_ARRAYS.get(name);
  if (attribute && target.kind === "array" && (target.form !== "number" || name === "real" || name === "imag"))
    return attribute(context, node, target);
  if (attribute) throw refusal(context, node, "value", `${describe(target)} has no ${name}`);
  const meant = name === "length" ? "size" : closestName(name, ARRAY_ATTRIBUTES);
  const fix = meant ? `did you mean ${meant}?` : `an array has ${ARRAY_ATTRIBUTES.join(", ")}`;
  throw refusal(context, node, "unknown-name", `${describe(target)} has no attribute ${name.slice(0, 60)}`, fix);
}
