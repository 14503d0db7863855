/** From a recipe and the types of its operands to a plan: TensorFlow's steps, and the stages that have to run first. */
import type { DType } from "../../runtime/array/dtypes.js";
import type { Bounds } from "../../runtime/call/options.js";
import type { Scalar } from "../../runtime/scalar/operations.js";
import { forgetTerms } from "../ir/build.js";
import type { ArrayType, Loop, OperandType, Program } from "../ir/program.js";
import { coordinatesOf, loopsOver, shapeOf } from "../ir/stages.js";
import { SOURCE, type Slot, type Term } from "../ir/term.js";
import type { Oracle } from "./context.js";
import { evaluate } from "./expressions/evaluate.js";
import { limitSelection } from "./indexing/limits.js";
import { operandValue, shapeIn } from "./operands.js";
import type { Recipe } from "./recipe.js";
import { startLowering } from "./start.js";
import { keyOf } from "./uses.js";
import { transformsOf } from "./indexing/steps.js";
import type { Subscript } from "./indexing/subscript.js";
import { locateThrough, type Location, type Transform } from "./indexing/transform.js";

/** All that a program is specialised on. */
export interface Signature {
  readonly source: ArrayType;
  readonly operands: readonly OperandType[];
  readonly bounds: Bounds;
  /** Whether the operands' elements are on a device, where the host cannot look at them. */
  readonly onDevice?: boolean;
  /** The operands that are fetched in blocks. */
  readonly paged?: readonly Slot[];
}

/** Its stages are the checks and masks of the index. A read or an update adds its own after them. */
export interface Plan extends Omit<Program, "parameters"> {
  readonly dtype: DType;
  readonly sourceShape: readonly Term[];
  readonly subscripts: readonly Subscript[];
  /** One for each step of the subscripts, in order. */
  readonly transforms: readonly Transform[];
  readonly shape: readonly Term[];
  /** The values that it was made for, such as an axis, in the order in which lowering asked for them. */
  readonly decided: ReadonlyMap<Term, Scalar>;
}

/** A loop for each axis of what an index selects, and where the element of each point lies in the source. */
export interface Selection extends Location {
  readonly loops: readonly Loop[];
}

export function planOf(
  recipe: Recipe,
  { source, operands, bounds, onDevice, paged }: Signature,
  oracle?: Oracle,
): Plan {
  forgetTerms();
  const names = new Map(recipe.operands.map((node, slot) => [keyOf(node), operandValue(slot, operands[slot])]));
  const scope = { kind: "subscript", names } as const;
  const context = startLowering({ source: recipe.source, scope, freeSlot: operands.length, oracle, onDevice, paged });
  for (const [name, whole] of recipe.composites ?? []) names.set(name, () => evaluate(context, whole));
  const sourceShape = shapeIn(recipe.shapeSlot ?? SOURCE, source.rank);
  const transforms: Transform[] = [];
  let shape: readonly Term[] = sourceShape;
  const subscripts = recipe.chain.map((link) => {
    const subscript = link(context, shape);
    transforms.push(...transformsOf(context, shape, subscript.steps, bounds));
    shape = transforms.at(-1)?.shape ?? shape;
    return subscript;
  });
  limitSelection(context, subscripts, shape);
  const { stages, freeSlot, decided } = context;
  return {
    source: recipe.source,
    operands,
    stages,
    freeSlot,
    decided,
    dtype: source.dtype,
    sourceShape,
    subscripts,
    transforms,
    shape,
  };
}

/** Fuses the steps of a plan. */
export function selectionOf({ shape, transforms }: Plan): Selection {
  const loops = loopsOver(shape);
  return { loops, ...locateThrough(transforms, coordinatesOf(loops)) };
}

/** The shape of the selection, and of each loop nest that runs before it. */
export function shapesIn({ shape, stages }: Plan): (readonly Term[])[] {
  return [shape, ...stages.flatMap((stage) => ("loops" in stage ? [shapeOf(stage.loops)] : []))];
}
