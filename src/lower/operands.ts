/** Operands as values: arrays whose layout is symbolic, and numbers whose value is. */
import { DTYPES, type DType } from "../../runtime/array/dtypes.js";
import { argument, field, loadParts, typeOfCell, variable } from "../ir/build.js";
import type { OperandType } from "../ir/program.js";
import { rangeOfType } from "../ir/ranges.js";
import type { Slot, Term, Variable } from "../ir/term.js";
import type { Node } from "../parser/ast.js";
import { promote } from "./expressions/promote.js";
import { numberValue, type ArrayValue, type Coordinates, type Element, type Memory, type Value } from "./value.js";

export function shapeIn(slot: Slot, rank: number): Term[] {
  return Array.from({ length: rank }, (_, axis) => field(slot, "shape", axis));
}

/** An element of the array in a slot, in the array's own dtype. */
export function elementIn(slot: Slot, dtype: DType, coordinates: Coordinates): Element {
  return loadParts({ slot, cell: dtype, by: "coordinates", args: coordinates });
}

/** What a kernel that combines finds in the place that it stores to. */
export function oldElement(dtype: DType): Variable[] {
  return ["old", "oldImaginary"].slice(0, DTYPES[dtype].lanes).map((name) => variable(name, typeOfCell(dtype)));
}

export function loadsFrom(slot: Slot, dtype: DType): Memory["at"] {
  return (coordinates) => promote(elementIn(slot, dtype, coordinates), dtype);
}

/** The `locate` of a view that shows its memory as it is. */
export function inPlace(coordinates: Coordinates): Coordinates {
  return coordinates;
}

export function wholeOf(memory: Memory): ArrayValue {
  const { node, dtype, shape } = memory;
  const at: ArrayValue["at"] = (coordinates) => memory.at(coordinates);
  return { kind: "array", node, form: "array", dtype, shape, at, view: { memory, locate: inPlace } };
}

export function arrayIn(node: Node, slot: Slot, dtype: DType, shape: readonly Term[]): ArrayValue {
  return wholeOf({ node, dtype, shape, slot, at: loadsFrom(slot, dtype) });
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
