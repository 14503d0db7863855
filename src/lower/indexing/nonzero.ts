/** A mask as index arrays. */
import { nonzero } from "../../ir/build.js";
import type { Node } from "../../parser/ast.js";
import { addMask, type Context } from "../context.js";
import { truth } from "../expressions/promote.js";
import { arrayValue, itemNode, type ArrayValue } from "../value.js";

/** For each axis of `array`, the coordinates of its elements that are not zero. */
export function nonzeroOf(context: Context, array: ArrayValue): ArrayValue[] {
  const { slot, count } = addMask(context, array.node, array.shape, (at) => truth(array.at(at)));
  const { span } = array.node;
  const callee = { kind: "global", span, name: "np.nonzero" } as const;
  const call: Node = { kind: "call", span, callee, args: [array.node], keywords: [] };
  const rank = array.shape.length;
  return array.shape.map((_, axis) =>
    arrayValue(itemNode(call, axis), "array", "int64", [count], ([at]) => [nonzero(slot, rank, axis, at)]),
  );
}
