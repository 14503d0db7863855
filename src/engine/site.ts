/** A call site: one index, and the kernels that were made for the operand types seen there. */
import type { Place } from "../../runtime/errors/error.js";
import type { View } from "../../runtime/array/layout.js";
import type { Operand } from "../../runtime/call/operands.js";
import type { Bounds } from "../../runtime/call/options.js";
import { Frame } from "../codegen/interpreter/frame.js";
import type { Oracle } from "../lower/context.js";
import { planOf, type Plan, type Signature } from "../lower/lower.js";
import type { ArrayType, OperandType } from "../ir/program.js";
import type { Recipe } from "../lower/recipe.js";
import { BoundedCache, weightOf } from "../../runtime/call/cache.js";
import { isComposite, takeApart } from "./composites.js";

/** An array on the host or on a device. */
export type Shaped = Pick<View, "dtype" | "shape">;

/** One use of an index on one target, such as reading on the CPU. Kernels are kept apart by its identity. */
export interface Job<Kernel> {
  readonly onDevice?: boolean;
  readonly compile: (plan: Plan, recipe: Recipe) => Kernel;
}

interface Variant extends Signature {
  readonly job: Job<unknown>;
  readonly kernel: unknown;
  /** Only if its structure depends on values. */
  readonly decided?: Plan["decided"];
}

const MAX_KERNELS = 1024;
const MAX_SPREAD = 64;

/** A variant found further down a site's list than this moves to the front. */
const NEAR = 4;

const kernels = /* @__PURE__ */ new BoundedCache<Variant, Variant[]>(MAX_KERNELS, (variant, siblings) => {
  siblings.splice(siblings.indexOf(variant), 1);
});

function kindOf(operand: Operand<Shaped>): OperandType["kind"] {
  if (typeof operand === "number") {
    return (operand | 0) === operand ? "int32" : Number.isInteger(operand) ? "integer" : "float";
  }
  if (typeof operand === "object") return operand === null ? "none" : "array";
  return typeof operand === "boolean" ? "boolean" : "integer";
}

export function arrayType({ dtype, shape }: { dtype: View["dtype"]; shape: readonly unknown[] }): ArrayType {
  return { kind: "array", dtype, rank: shape.length };
}

export function typeOf(operand: Operand<Shaped>): OperandType {
  const kind = kindOf(operand);
  return kind === "array" ? arrayType(operand as Shaped) : { kind };
}

function isOfArrayType({ dtype, shape }: Shaped, type: ArrayType): boolean {
  return dtype === type.dtype && shape.length === type.rank;
}

function areOfTypes(operands: readonly Operand<Shaped>[], types: readonly OperandType[]): boolean {
  for (let slot = 0; slot < types.length; slot++) {
    const type = types[slot];
    if (kindOf(operands[slot]) !== type.kind) return false;
    if (type.kind === "array" && !isOfArrayType(operands[slot] as Shaped, type)) return false;
  }
  return true;
}

/** It knows what the operands alone decide. */
export function oracleOf(frame: Frame): Oracle {
  return { valueOf: (term) => frame.known(term) };
}

function areAsDecided(frame: Frame, decided: Plan["decided"]): boolean {
  for (const [term, value] of decided) if (frame.known(term) !== value) return false;
  return true;
}

export class Site<R extends Recipe = Recipe> {
  readonly recipe: R;
  /** Where each operand is written. */
  readonly places: readonly Place[];
  readonly #variants: Variant[] = [];

  #derived: Map<(recipe: Recipe) => Recipe, Site> | undefined;
  #spread: BoundedCache<string, Site> | undefined;

  constructor(recipe: R) {
    this.recipe = recipe;
    this.places = recipe.operands.map(({ span }) => ({ source: recipe.source, span }));
  }

  /** The site of this index as `rewrite` changes it. */
  derive(rewrite: (recipe: Recipe) => Recipe): Site {
    const derived = (this.#derived ??= new Map());
    if (!derived.has(rewrite)) derived.set(rewrite, new Site(rewrite(this.recipe)));
    return derived.get(rewrite) as Site;
  }

  /** The site for these values: this one, unless some are tuples or slices. Then their parts are appended to `values`. */
  spreadOver(values: unknown[]): Site {
    if (!values.some(isComposite)) return this;
    const { key, recipe } = takeApart(this.recipe, values);
    const spread = (this.#spread ??= new BoundedCache(MAX_SPREAD));
    return spread.get(key) ?? spread.add(key, new Site(recipe));
  }

  /** A kernel depends on dtypes, ranks and what decides structure. It reads sizes, strides and values anew at each call. */
  kernel<Kernel>(job: Job<Kernel>, bounds: Bounds, source: Shaped, operands: readonly Operand<Shaped>[]): Kernel {
    const variants = this.#variants;
    for (let k = 0; k < variants.length; k++) {
      const variant = variants[k];
      if (variant.job !== job || variant.bounds !== bounds) continue;
      if (!isOfArrayType(source, variant.source) || !areOfTypes(operands, variant.operands)) continue;
      if (variant.decided && !areAsDecided(new Frame(source, operands), variant.decided)) continue;
      if (k >= NEAR) variants.unshift(...variants.splice(k, 1));
      return variant.kernel as Kernel;
    }
    const signature = { source: arrayType(source), operands: operands.map(typeOf), bounds, onDevice: job.onDevice };
    return this.#compile(job, signature, new Frame(source, operands));
  }

  #compile<Kernel>(job: Job<Kernel>, signature: Signature, frame: Frame): Kernel {
    const plan = planOf(this.recipe, signature, oracleOf(frame));
    const kernel = job.compile(plan, this.recipe);
    const variant = { ...signature, job, kernel, decided: plan.decided.size > 0 ? plan.decided : undefined };
    kernels.add(variant, this.#variants, weightOf(this.recipe.source));
    this.#variants.unshift(variant);
    return kernel;
  }
}
