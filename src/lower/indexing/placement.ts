/** Where the broadcast axes of a subscript's index arrays go in its result, and why. */
import type { Mode } from "../../parser/ast.js";
import { slicedRank, type Item } from "./items.js";

/** Why the broadcast axes of `arrays` are first, ahead of an axis that was written before one of them. */
export type Move = { readonly arrays: readonly Item[] } & (
  | { readonly cause: "vindex" }
  | {
      readonly cause: "parted";
      readonly by: readonly Item[];
      /** If the arrays themselves stand together: the integers that are parted from them. */
      readonly integers: readonly Item[];
    }
);

function isArray(item: Item): boolean {
  return item.kind === "array" || item.kind === "mask";
}

/** Beside an array, an integer is an advanced index too. */
function isAdvanced(item: Item): boolean {
  return isArray(item) || item.kind === "integer";
}

/** The slices, `...` and `None` between the first and the last item that `counts`. */
function parting(items: readonly Item[], counts: (item: Item) => boolean): Item[] {
  return items.slice(items.findIndex(counts), items.findLastIndex(counts)).filter((item) => !isAdvanced(item));
}

/**
 * Where the broadcast axes of the index arrays go in the result: in the arrays' place if they stand together, else
 * first. An `...` parts them even when it stands for no axis. With `vindex` they are always first.
 */
export function placeBroadcastAxes(items: readonly Item[], mode: Mode): number {
  const isFirst = mode === "vindex" || parting(items, isAdvanced).length > 0;
  return isFirst ? 0 : slicedRank(items.slice(0, items.findIndex(isAdvanced)));
}

/** There is no move if the broadcast axes pass no other axis, as in `a[ids, :, 0]`. */
export function moveOf(items: readonly Item[], mode: Mode): Move | undefined {
  const arrays = items.filter(isArray);
  const hasAxes = arrays.some((item) => item.kind !== "array" || item.array.shape.length > 0);
  if (mode === "oindex" || !hasAxes) return undefined;
  const writtenBefore = items.slice(0, items.findLastIndex(isArray)).filter((item) => !isAdvanced(item));
  if (placeBroadcastAxes(items, mode) === slicedRank(writtenBefore)) return undefined;
  if (mode === "vindex") return { cause: "vindex", arrays };
  const between = parting(items, isArray);
  if (between.length > 0) return { cause: "parted", arrays, by: between, integers: [] };
  const isParted = (integer: Item): boolean => parting(items, (item) => item === integer || isArray(item)).length > 0;
  const integers = items.filter((item) => item.kind === "integer" && isParted(item));
  return { cause: "parted", arrays, by: parting(items, isAdvanced), integers };
}
