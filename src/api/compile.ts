/** An expression as a function of its bindings. */
import type { ReadOptions } from "../../runtime/output.js";
import { toArrayOperand } from "../../runtime/operands.js";
import type { Strided } from "../../runtime/strided.js";
import type { ExpressionRecipe } from "../lower/recipe.js";
import { bindNames, rootOf } from "./bindings.js";
import { SITES } from "./sites.js";
import { cpu, type Tensor } from "./tensor.js";
import type { Bindings } from "./types.js";

/** The tensor being indexed counts as any other binding does. */
export function toSource({ source, root }: ExpressionRecipe, value: unknown): Strided {
  return toArrayOperand(value, { source, span: root?.span ?? [0, 1] });
}

/** Parses once. The function that it returns takes the tensor being indexed among its bindings. */
export function compile(source: string): (bindings: Bindings, options?: ReadOptions<Tensor>) => Tensor {
  const site = SITES.numpy.ofText(source);
  const { recipe } = site;
  return (bindings, options) => {
    const subject = toSource(recipe, rootOf(recipe, bindings));
    return cpu.readNow(site, subject, bindNames(recipe, subject, bindings, []), options) as Tensor;
  };
}
