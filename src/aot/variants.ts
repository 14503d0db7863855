/** The programs that one compiled module needs: for each `bounds`, with scalars as tensors and as numbers. */
import { takesNumbers, type Declared, type Variants } from "../../runtime/compiled/signature.js";
import { DTYPES, integerRange } from "../../runtime/array/dtypes.js";
import { IndexingError } from "../../runtime/errors/error.js";
import { BOUNDS, type Bounds } from "../../runtime/call/options.js";
import { arrayType } from "../engine/site.js";
import { planOf, type Plan } from "../lower/lower.js";
import type { ArrayType, OperandType } from "../ir/program.js";
import type { Recipe } from "../lower/recipe.js";

export function asTensor({ dtype, shape }: Declared): OperandType {
  return dtype ? arrayType({ dtype, shape }) : { kind: "none" };
}

export function asNumber(declared: Declared): OperandType {
  const { dtype, shape } = declared;
  if (!dtype || shape.length > 0 || !takesNumbers(dtype)) return asTensor(declared);
  if (dtype === "bool") return { kind: "boolean" };
  if (DTYPES[dtype].kind === "float") return { kind: "float" };
  return { kind: integerRange(dtype)[1] <= 2 ** 31 ? "int32" : "integer" };
}

/** A variant that breaks a rule is left out, as long as the other one stands. */
export function variantsOf<Kernel>(
  { numbers, tensors }: Required<Variants<readonly OperandType[]>>,
  compile: (operands: readonly OperandType[]) => Kernel,
): Variants<Kernel> {
  const errors: IndexingError[] = [];
  const attempt = (operands: readonly OperandType[]): Kernel | undefined => {
    try {
      return compile(operands);
    } catch (error) {
      if (!(error instanceof IndexingError)) throw error;
      errors.push(error);
      return undefined;
    }
  };
  const hasScalars = numbers.some((type, slot) => type.kind !== tensors[slot].kind);
  const variants = { numbers: hasScalars ? attempt(numbers) : undefined, tensors: attempt(tensors) };
  if (!variants.numbers && !variants.tensors) throw errors[0];
  return variants;
}

export function compileVariants<Kernel>(
  recipe: Recipe,
  [root, ...declared]: readonly Declared[],
  onDevice: boolean,
  compile: (plan: Plan, bounds: Bounds) => Kernel,
): Record<Bounds, Variants<Kernel>> {
  const tensors = declared.map(asTensor);
  const numbers = declared.map((own) => (own.name === root.name ? asTensor(own) : asNumber(own)));
  const source = asTensor(root) as ArrayType;
  const entries = BOUNDS.map((bounds) => [
    bounds,
    variantsOf({ numbers, tensors }, (operands) =>
      compile(planOf(recipe, { source, operands, bounds, onDevice }), bounds),
    ),
  ]);
  return Object.fromEntries(entries) as Record<Bounds, Variants<Kernel>>;
}
