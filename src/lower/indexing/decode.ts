/** A `StridedSlice` that comes from TensorFlow, and not from an expression. */
import { IndexingError } from "../../../runtime/errors/error.js";
import { checkRank } from "../../../runtime/array/layout.js";
import { builtRecipe } from "./gathers.js";
import type { StridedSlice } from "./plan.js";
import type { Recipe } from "../recipe.js";
import { roleOf } from "./slice-step.js";
import { range } from "./subscript.js";

export const MASK_NAMES = ["beginMask", "endMask", "ellipsisMask", "newAxisMask", "shrinkAxisMask"] as const;

export type MaskName = (typeof MASK_NAMES)[number];

function checkEntries(step: StridedSlice, rank: number): void {
  const roles = step.begin.map((_, k) => roleOf(step, k));
  const count = (...wanted: string[]): number => roles.filter((role) => wanted.includes(role)).length;
  if (count("ellipsis") > 1)
    throw new IndexingError("multiple-ellipses", `ellipsisMask ${step.ellipsisMask} has more than one bit`);
  if (count("shrink", "slice") > rank) {
    throw new IndexingError(
      "too-many-indices",
      `the tensor has rank ${rank}, but ${count("shrink", "slice")} axes are sliced`,
    );
  }
  checkRank(rank + count("newaxis") - count("shrink"));
}

/** Its operands are the entries of begin, then of end, then of strides. `masks` are in the order of `MASK_NAMES`. */
export function stridedSliceRecipe(length: number, masks: readonly bigint[]): Recipe {
  const names = ["begin", "end", "strides"].flatMap((list) => range(length).map((k) => `${list}${k}`));
  const [beginMask, endMask, ellipsisMask, newAxisMask, shrinkAxisMask] = masks;
  return builtRecipe(
    names,
    (shape, operands) => {
      const bounds = operands.map(({ node, at }) => ({ node, term: at([])[0] }));
      const [begin, end, strides] = range(3).map((k) => bounds.slice(k * length, (k + 1) * length));
      const step: StridedSlice = {
        op: "StridedSlice",
        begin,
        end,
        strides,
        beginMask,
        endMask,
        ellipsisMask,
        newAxisMask,
        shrinkAxisMask,
      };
      checkEntries(step, shape.length);
      return [step];
    },
    "view",
  );
}
