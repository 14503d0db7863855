/** Tuples and slices that a program gave, as operands of a lone subscript. Each of their parts becomes an operand. */
import { IndexingError, type Span } from "../../runtime/errors/error.js";
import { ELLIPSIS, isTuple, Slice } from "../../runtime/program/results.js";
import type { Recipe } from "../lower/recipe.js";
import { keyOf } from "../lower/uses.js";
import type { NameNode, Node } from "../parser/ast.js";

/** No index has more items, even if most of them are None or slices. */
const MAX_PARTS = 1024;

export function isComposite(value: unknown): boolean {
  return (
    typeof value === "object" && (Array.isArray(value) ? isTuple(value) : value instanceof Slice || value === ELLIPSIS)
  );
}

/** Appends the parts to `values`, and leaves None where their whole was. `key` tells apart all that `recipe` depends on. */
export function takeApart(given: Recipe, values: unknown[]): { key: string; recipe: Recipe } {
  const parts: NameNode[] = [];
  const nodeOf = (value: unknown, name: string, span: Span): Node => {
    if (name.length + parts.length > MAX_PARTS)
      throw new IndexingError("limit", "this tuple is too large to be an index", { source: given.source, span });
    if (value === ELLIPSIS || value === null) return { kind: value ? "ellipsis" : "none", span };
    if (isTuple(value))
      return { kind: "tuple", span, items: value.map((item, k) => nodeOf(item, `${name}[${k}]`, span)) };
    if (value instanceof Slice) {
      const [start, stop, step] = ["start", "stop", "step"].map((own, k) =>
        nodeOf(value.bounds[k], `${name}.${own}`, span),
      );
      return { kind: "slice", span, start, stop, step };
    }
    values.push(value);
    return parts[parts.push({ kind: "name", name, span }) - 1];
  };
  const composites = new Map<string, Node>();
  given.operands.forEach((operand, slot) => {
    if (!isComposite(values[slot])) return;
    composites.set(keyOf(operand), nodeOf(values[slot], keyOf(operand), operand.span));
    values[slot] = null;
  });
  return {
    key: JSON.stringify([...composites]),
    recipe: { ...given, operands: [...given.operands, ...parts], composites },
  };
}
