/** Operands as values: arrays whose layout is symbolic, and numbers whose value is. */
import { DTYPES } from "../../runtime/dtypes.js";
import type { Node } from "../parser/ast.js";
import { argument, layoutField, load, plus, times } from "./build.js";
import { linearize, termOf } from "./linear.js";
import type { ArrayType, OperandType } from "./program.js";
import { ANY, FLAG, rangeOfDType } from "./ranges.js";
import type { Slot, Term } from "./term.js";
import { arrayValue, numberValue, type Value } from "./value.js";

export interface SymbolicLayout {
  readonly shape: readonly Term[];
  readonly positionOf: (coordinates: readonly Term[]) => Term;
}

export function layoutOf(slot: Slot, rank: number): SymbolicLayout {
  const shape = Array.from({ length: rank }, (_, axis) => layoutField(slot, rank, "shape", axis));
  const strides = shape.map((_, axis) => layoutField(slot, rank, "strides", axis));
  const offset = layoutField(slot, rank, "offset", 0);
  return {
    shape,
    positionOf: (coordinates) => coordinates.reduce((sum, at, axis) => plus(sum, times(at, strides[axis])), offset),
  };
}

function arrayOperand(slot: Slot, { dtype, rank }: ArrayType): (node: Node) => Value {
  const { shape, positionOf } = layoutOf(slot, rank);
  return (node) =>
    arrayValue(node, "array", dtype, shape, (coordinates) => {
      const position = termOf(linearize(positionOf(coordinates)));
      return [load(slot, dtype, position), DTYPES[dtype].lanes === 2 ? load(slot, dtype, position, 1) : undefined];
    });
}

/** The operand's value wherever it is written. All of them share their size terms, so equal shapes are seen to be. */
export function operandValue(slot: Slot, type: OperandType): (node: Node) => Value {
  switch (type.kind) {
    case "array":
      return arrayOperand(slot, type);
    case "int32":
      return (node) => numberValue(node, "int64", argument(slot, "int", rangeOfDType("int32")));
    case "integer":
      return (node) => numberValue(node, "int64", argument(slot, "int", ANY));
    case "float":
      return (node) => numberValue(node, "float64", argument(slot, "float64", ANY));
    case "boolean":
      return (node) => numberValue(node, "bool", argument(slot, "bool", FLAG));
    case "none":
      return (node) => ({ kind: "none", node });
  }
}
