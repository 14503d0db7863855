/** Encodes the basic items of a subscript as one `StridedSlice`, the way TensorFlow's `__getitem__` does. */
import type { Node } from "../../parser/ast.js";
import { apply, constant, ONE } from "../../ir/build.js";
import type { Item } from "./items.js";
import type { Bound, StridedSlice } from "./plan.js";

type MaskName = Extract<keyof StridedSlice, `${string}Mask`>;

interface Entry {
  readonly begin: Bound;
  readonly end: Bound;
  readonly stride: Bound;
  readonly masks: readonly MaskName[];
}

function literal(value: number, { span }: Node): Bound {
  return { term: constant(value), node: { kind: "integer", span, text: String(value) } };
}

function successor({ term, node }: Bound): Bound {
  const right = literal(1, node).node;
  return {
    term: apply("+", "int", term, ONE),
    node: { kind: "binary", span: node.span, operator: "+", left: node, right },
  };
}

/** The axes of an index array or a mask are taken whole, for a later step. A bare boolean makes its own axis. */
function entriesOf(item: Item): Entry[] {
  const [zero, one] = [literal(0, item.node), literal(1, item.node)];
  const only = (...masks: MaskName[]): Entry => ({ begin: zero, end: zero, stride: one, masks });
  switch (item.kind) {
    case "integer":
      return [{ begin: item.index, end: successor(item.index), stride: one, masks: ["shrinkAxisMask"] }];
    case "slice": {
      const masks: MaskName[] = [];
      if (!item.start) masks.push("beginMask");
      if (!item.stop) masks.push("endMask");
      return [{ begin: item.start ?? zero, end: item.stop ?? zero, stride: item.step ?? one, masks }];
    }
    case "ellipsis":
      return [only("ellipsisMask")];
    case "newaxis":
      return [only("newAxisMask")];
    case "array":
    case "mask":
      return item.taken === 0
        ? [only("newAxisMask")]
        : Array.from({ length: item.taken }, () => only("beginMask", "endMask"));
  }
}

export function encodeSlice(items: readonly Item[]): StridedSlice {
  const entries = items.flatMap(entriesOf);
  const bits = (name: MaskName): bigint =>
    entries.reduceRight((mask, entry) => (mask << 1n) | (entry.masks.includes(name) ? 1n : 0n), 0n);
  return {
    op: "StridedSlice",
    begin: entries.map((entry) => entry.begin),
    end: entries.map((entry) => entry.end),
    strides: entries.map((entry) => entry.stride),
    beginMask: bits("beginMask"),
    endMask: bits("endMask"),
    ellipsisMask: bits("ellipsisMask"),
    newAxisMask: bits("newAxisMask"),
    shrinkAxisMask: bits("shrinkAxisMask"),
  };
}
