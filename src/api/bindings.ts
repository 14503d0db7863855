/** Finds the value of each name in an expression. */
import { describeValue, IndexingError } from "../../runtime/errors/error.js";
import { UNBOUND } from "../engine/bound.js";
import type { ExpressionRecipe } from "../lower/recipe.js";
import { closestName } from "../lower/spelling.js";
import type { Uses } from "../lower/uses.js";
import type { NameNode } from "../parser/ast.js";
import { warnOfSlips } from "./slips.js";

function checkBindings(bindings: unknown): asserts bindings is Record<string, unknown> | undefined {
  if (bindings === undefined || (typeof bindings === "object" && bindings !== null && !Array.isArray(bindings))) return;
  throw new IndexingError("value", `bindings are an object of names and values, not ${describeValue(bindings)}`);
}

/** Only own properties count, so `constructor` is a name like any other. */
function lookUp({ source, root }: ExpressionRecipe, { name, span }: NameNode, bindings: unknown): unknown {
  checkBindings(bindings);
  if (bindings && Object.hasOwn(bindings, name)) return bindings[name];
  const known = [...Object.keys(bindings ?? {}), ...(root && root.name !== name ? [root.name] : [])];
  const meant = closestName(name, [...known, "None", "True", "False", "Ellipsis"]);
  const note = meant
    ? `did you mean ${meant}?`
    : bindings
      ? "give it a binding"
      : "pass its value in a ${…} or a binding";
  throw new IndexingError("unknown-name", `the name ${name.slice(0, 60)} is not defined`, { source, span }, note);
}

/** Appends the values of the names to those of the holes. The root's name stands for `subject`. */
export function bindNames(recipe: ExpressionRecipe, subject: unknown, bindings: unknown, values: unknown[]): unknown[] {
  const { operands, root } = recipe;
  if (values.length > 0 && operands[values.length - 1]?.kind !== "hole") throw miscounted();
  for (let slot = values.length; slot < operands.length; slot++) {
    const operand = operands[slot];
    if (operand.kind === "hole") throw miscounted();
    values.push(operand.name === root?.name ? subject : lookUp(recipe, operand, bindings));
  }
  return values;
}

/** The values of a text's names, where the tensor being indexed is not taken from the bindings. */
export function bindBeside(recipe: ExpressionRecipe, subject: unknown, bindings: unknown): unknown[] {
  warnOfSlips(recipe, subject, bindings);
  return bindNames(recipe, subject, bindings, []);
}

/** As `bindNames`, for a program. A name that is not bound may still be one of Python's. */
export function bindOperands({ operands }: Uses, values: unknown[], bindings: unknown): unknown[] {
  checkBindings(bindings);
  if (values.length > 0 && operands[values.length - 1]?.kind !== "hole") throw miscounted();
  for (let slot = values.length; slot < operands.length; slot++) {
    const operand = operands[slot];
    if (operand.kind === "hole") throw miscounted();
    values.push(bindings && Object.hasOwn(bindings, operand.name) ? bindings[operand.name] : UNBOUND);
  }
  return values;
}

function miscounted(): IndexingError {
  return new IndexingError("value", "a template takes exactly one value for each of its holes");
}

/** The name of the tensor being indexed. If the expression gives none, it is the one that the index does not use. */
export function rootName({ source, root, operands }: ExpressionRecipe, names: readonly string[]): string {
  if (root) return root.name;
  const used = new Set(operands.map((operand) => operand.kind === "name" && operand.name));
  const unused = names.filter((name) => !used.has(name));
  if (unused.length === 1) return unused[0];
  const place = { source, span: [0, 1] as const };
  throw new IndexingError("unknown-name", "it is not clear which tensor is indexed", place, "name it, as in a[…]");
}

/** The value of the tensor being indexed, where it is among the bindings. */
export function rootOf(recipe: ExpressionRecipe, bindings: unknown): unknown {
  if (recipe.root) return lookUp(recipe, recipe.root, bindings);
  checkBindings(bindings);
  const name = rootName(recipe, Object.keys(bindings ?? {}));
  return bindings?.[name];
}
