/** Stores an index array that would cost too much to work out again. */
import { apply } from "../../ir/build.js";
import { call, coordinatesOf, define, fill, loopsOver } from "../../ir/stages.js";
import type { Context } from "../context.js";
import { arrayIn } from "../operands.js";
import type { ArrayValue } from "../value.js";

/** An array's text stands for its cost. Few that people write are this long. */
const LONG_TEXT = 1000;

/**
 * Each subscript around an index array works it out again, to check its own index. So in a deep nest of long ones, the
 * cost would grow with the square of the depth. The array has been checked, so its elements fit int64.
 */
export function storeIfLong(context: Context, array: ArrayValue): ArrayValue {
  const { node, shape } = array;
  if (shape.length === 0 || node.span[1] - node.span[0] < LONG_TEXT) return array;
  const [loops, temporary] = [loopsOver(shape), define(context, "indices")];
  const [index] = array.at(coordinatesOf(loops));
  const kernel = fill(temporary.slot, "int64", loops, [apply("cast", "int64", index)]);
  context.stages.push(call("temporary", ["int64", shape], temporary), kernel);
  return arrayIn(node, temporary.slot, "int64", shape);
}
