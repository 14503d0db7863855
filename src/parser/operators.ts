/** Python's precedence: the higher binds tighter. Binary operators group to the left; comparisons do not group. */
import type { BinaryOperator } from "./ast.js";

export const COMPARISON = 1;
export const UNARY = 7;

export const PRECEDENCE: Readonly<Record<BinaryOperator, number>> = {
  "<": COMPARISON,
  "<=": COMPARISON,
  ">": COMPARISON,
  ">=": COMPARISON,
  "==": COMPARISON,
  "!=": COMPARISON,
  "|": 2,
  "^": 3,
  "&": 4,
  "+": 5,
  "-": 5,
  "*": 6,
  "//": 6,
  "%": 6,
};
