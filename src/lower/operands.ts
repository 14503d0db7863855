/** Operands as values: arrays whose layout is symbolic, and numbers whose value is. */
import type { DType } from "../../runtime/array/dtypes.js";
import { argument, field, loadParts } from "../ir/build.js";
import type { OperandType } from "../ir/program.js";
import { rangeOfType } from "../ir/ranges.js";
import type { Slot, Term } from "../ir/term.js";
import type { Node } from "../parser/ast.js";
import { promote } from "./expressions/promote.js";
import { arrayValue, numberValue, type ArrayValue, type Element, type Value } from "./value.js";

export function shapeIn(slot: Slot, rank: number): Term[] {
  return Array.from({ length: rank }, (_, axis) => field(slot, "shape", axis));
}

/** An element of the array in a slot, in the array's own dtype. */
export function elementIn(slot: Slot, dtype: DType, coordinates: readonly Term[]): Element {
  return loadParts({ slot, cell: dtype, by: "coordinates", args: coordinates });
}

export function arrayIn(node: Node, slot: Slot, dtype: DType, shape: readonly Term[]): ArrayValue {
  return arrayValue(node, "array", dtype, shape, (coordinates) => promote(elementIn(slot, dtype, coordinates), dtype));
}

/** The operand's value wherever it is written. */
export function operandValue(slot: Slot, type: OperandType): (node: Node) => Value {
  switch (type.kind) {
    case "array":
      return (node) => arrayIn(node, slot, type.dtype, shapeIn(slot, type.rank));
    case "int32":
      return (node) => numberValue(node, "int64", argument(slot, "int", rangeOfType("int32")));
    case "integer":
      return (node) => numberValue(node, "int64", argument(slot, "int"));
    case "float":
      return (node) => numberValue(node, "float64", argument(slot, "float64"));
    case "boolean":
      return (node) => numberValue(node, "bool", argument(slot, "bool"));
    case "none":
      return (node) => ({ kind: "none", node });
  }
}
