/** Bindings that are ignored, and so are probably a slip. Each is warned of once for each expression. */
import { sameShape } from "../../runtime/array/layout.js";
import { Strided } from "../../runtime/array/strided.js";
import { contentOf } from "../../runtime/array/wrap.js";
import type { ExpressionRecipe } from "../lower/recipe.js";

const OPTION_NAMES = ["bounds", "fill", "out", "deterministic"];

/** The names that each expression has warned of. */
const warned = /* @__PURE__ */ new WeakMap<ExpressionRecipe, Set<string>>();

function warnOnce(recipe: ExpressionRecipe, name: string, why: string): void {
  const names = warned.get(recipe) ?? new Set();
  if (names.has(name)) return;
  warned.set(recipe, names.add(name));
  console.warn(`ndidx: in ${JSON.stringify(recipe.source.slice(0, 80))}, the binding ${name} is ignored: ${why}`);
}

function isSameTensor(given: unknown, subject: unknown): boolean {
  const [a, b] = [contentOf(given), contentOf(subject)];
  if (a === b) return true;
  if (!(a instanceof Strided && b instanceof Strided) || a.data !== b.data || a.dtype !== b.dtype) return false;
  return a.offset === b.offset && sameShape(a.shape, b.shape) && sameShape(a.strides, b.strides);
}

/** `subject` is the tensor being indexed, for which the root's name stands. */
export function warnOfSlips(recipe: ExpressionRecipe, subject: unknown, bindings: unknown): void {
  if (typeof bindings !== "object" || bindings === null) return;
  const { root, operands } = recipe;
  for (const name in bindings) {
    if (name !== root?.name && !OPTION_NAMES.includes(name)) continue;
    const value = (bindings as Record<string, unknown>)[name];
    if (value === undefined || isSameTensor(value, subject)) continue;
    if (name === root?.name) {
      warnOnce(recipe, name, "the name before the first bracket always stands for the tensor that is being indexed");
    } else if (!operands.some((operand) => operand.kind === "name" && operand.name === name)) {
      warnOnce(
        recipe,
        name,
        `if it is meant as an option, pass it after the bindings, as in (source, {}, { ${name} })`,
      );
    }
  }
}
