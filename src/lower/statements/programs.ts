/** The program of a recipe: its read, or one of its updates. */
import type { Program } from "../../ir/program.js";
import type { Plan } from "../lower.js";
import { readProgram } from "./read.js";
import type { Recipe } from "../recipe.js";
import { updateProgram, type Update } from "./update.js";

export function programOf(recipe: Recipe, plan: Plan, update?: Update): Program {
  return update ? (recipe.update ?? updateProgram)(plan, update) : (recipe.read ?? readProgram)(plan);
}
