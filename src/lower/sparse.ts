/**
 * A selection as slices of axis 0, for sparse gradients. There is a slice for each combination of the coordinates
 * that choose the row, so `table[ids, ::2]` has one for each id.
 */
import { apply, coordinatesOf, flatIndex, ONE } from "./build.js";
import { mapAt, type Plan } from "./lower.js";
import type { AccessMap } from "./program.js";
import type { Recipe } from "./recipe.js";
import { locateThrough } from "./transform.js";

function rowsMap(plan: Plan): AccessMap {
  const [row] = locateThrough(plan.transforms, coordinatesOf(plan.shape)).coordinates;
  const shape = plan.shape.map((size, axis) => (row.axes.includes(axis) ? size : apply("min", "size", size, ONE)));
  return { ...mapAt({ ...plan, shape }, row), dtype: "int32", gives: "positions" };
}

function slicesMap(plan: Plan): AccessMap {
  const own = coordinatesOf(plan.shape);
  const { coordinates, inside } = locateThrough(plan.transforms, own);
  const [{ axes }, ...rest] = coordinates;
  const slice = flatIndex(
    axes.map((axis) => own[axis]),
    axes.map((axis) => plan.shape[axis]),
  );
  return mapAt(plan, plan.layout.positionOf([slice, ...rest]), inside);
}

/** Reading it gives the row of each slice, in C order. */
export function rowsRecipe(recipe: Recipe): Recipe {
  return { ...recipe, fuse: rowsMap };
}

/** The same selection in a tensor that holds just the slices. The tensor that they are of is a last operand. */
export function slicesRecipe(recipe: Recipe): Recipe {
  const operands = [...recipe.operands, { kind: "name", name: "#dense", span: [0, 0] } as const];
  return { ...recipe, operands, shapeSlot: recipe.operands.length, fuse: slicesMap };
}
