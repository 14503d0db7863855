/** Python's precedence: the higher binds tighter. Binary operators group to the left, but for `**` and comparisons. */
import type { BinaryOperator, LogicalOperator } from "./ast.js";

export const CHOICE = 1;
export const NOT = 4;
export const COMPARISON = 5;
export const UNARY = 12;

export const PRECEDENCE: Readonly<Record<BinaryOperator | LogicalOperator, number>> = {
  or: 2,
  and: 3,
  is: COMPARISON,
  "is not": COMPARISON,
  "<": COMPARISON,
  "<=": COMPARISON,
  ">": COMPARISON,
  ">=": COMPARISON,
  "==": COMPARISON,
  "!=": COMPARISON,
  "|": 6,
  "^": 7,
  "&": 8,
  "<<": 9,
  ">>": 9,
  "+": 10,
  "-": 10,
  "*": 11,
  "/": 11,
  "//": 11,
  "%": 11,
  "@": 11,
  "**": 13,
};
