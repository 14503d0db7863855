/** An expression as a function of its bindings. */
import type { ReadOptions } from "../../runtime/call/output.js";
import { toArrayOperand } from "../../runtime/call/operands.js";
import type { Strided } from "../../runtime/array/strided.js";
import type { ExpressionRecipe } from "../lower/recipe.js";
import { bindNames, rootOf } from "./bindings.js";
import { SITES } from "../engine/sites.js";
import { warnOfSlips } from "./slips.js";
import { cpu, type Tensor } from "./tensor.js";
import type { Bindings, DTypeOfRoot } from "./types.js";

/** The tensor being indexed counts as any other binding does. */
export function toSource({ source, root }: ExpressionRecipe, value: unknown): Strided {
  return toArrayOperand(value, { source, span: root?.span ?? [0, 1] });
}

/** What `compile` returns. */
export type Compiled<Source extends string = string> = <B extends Bindings>(
  bindings: B,
  options?: ReadOptions<Tensor>,
) => Tensor<DTypeOfRoot<Source, B>>;

/** Parses once. The function that it returns takes the tensor being indexed among its bindings. */
export function compile<Source extends string>(source: Source): Compiled<Source> {
  const site = SITES.numpy.ofText(source);
  const { recipe } = site;
  const run = (bindings: Bindings, options?: ReadOptions<Tensor>): Tensor => {
    const root = rootOf(recipe, bindings);
    const subject = toSource(recipe, root);
    warnOfSlips(recipe, root, bindings);
    return cpu.readNow(site, subject, bindNames(recipe, subject, bindings, []), options) as Tensor;
  };
  return run as Compiled<Source>;
}
