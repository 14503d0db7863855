/**
 * A selection as slices of axis 0, for sparse gradients. There is a slice for each combination of the coordinates
 * that choose the row, so `table[ids, ::2]` has one for each id.
 */
import { apply, flatIndex, ONE, TRUE, ZERO } from "../../ir/build.js";
import type { Program } from "../../ir/program.js";
import { coordinatesOf, dependsOn, shapeOf } from "../../ir/stages.js";
import { selectionOf, type Plan } from "../lower.js";
import { giveCopy, givingProgram } from "../statements/read.js";
import type { Recipe } from "../recipe.js";
import { updateProgram, type Update } from "../statements/update.js";

/** Gives the row of each slice, in C order. */
function rowsProgram(plan: Plan): Program {
  const { loops, coordinates, inside } = selectionOf(plan);
  const [row] = coordinates;
  // A slice that is dropped holds zeros, but its row still has to exist.
  const last = apply("-", "size", plan.sourceShape[0], ONE);
  const existing = inside === TRUE ? row : apply("max", "size", apply("min", "size", row, last), ZERO);
  const own = loops.map((loop) =>
    dependsOn(row, loop) ? loop : { ...loop, size: apply("min", "size", loop.size, ONE) },
  );
  return givingProgram(plan, (slots) => giveCopy(slots, "int32", own, [apply("cast", "int32", existing)]));
}

function slicesProgram(plan: Plan, update: Update): Program {
  const selection = selectionOf(plan);
  const [row, ...rest] = selection.coordinates;
  const choosing = selection.loops.filter((loop) => dependsOn(row, loop));
  const slice = flatIndex(coordinatesOf(choosing), shapeOf(choosing));
  return updateProgram(plan, update, { ...selection, coordinates: [slice, ...rest] });
}

/** Reading it gives the row of each slice. */
export function rowsRecipe(recipe: Recipe): Recipe {
  return { ...recipe, read: rowsProgram };
}

/** The same selection in a tensor that holds just the slices. The tensor that they are of is a last operand. */
export function slicesRecipe(recipe: Recipe): Recipe {
  const operands = [...recipe.operands, { kind: "name", name: "#dense", span: [0, 0] } as const];
  return { ...recipe, operands, shapeSlot: recipe.operands.length, update: slicesProgram };
}
