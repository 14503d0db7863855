/** From a recipe and the types of its operands to a plan, and from the plan to one access map. */
import type { DType } from "../../runtime/dtypes.js";
import type { Bounds } from "../../runtime/options.js";
import { coordinatesOf, isConstant, TRUE } from "./build.js";
import type { Context } from "./context.js";
import { limitSelection } from "./limits.js";
import { linearize, stridesOf, termOf } from "./linear.js";
import { loopsOf } from "./loops.js";
import { layoutOf, operandValue, type SymbolicLayout } from "./operands.js";
import type { AccessMap, ArrayType, OperandType, Program, Stage } from "./program.js";
import { keyOf, type Recipe } from "./recipe.js";
import { transformsOf } from "./steps.js";
import type { Subscript } from "./subscript.js";
import { SOURCE, type Term } from "./term.js";
import { locateThrough, type Transform } from "./transform.js";

/** All that a program is specialised on. */
export interface Signature {
  readonly source: ArrayType;
  readonly operands: readonly OperandType[];
  readonly bounds: Bounds;
  /** Whether the operands' elements are on a device, where the host cannot look at them. */
  readonly onDevice?: boolean;
}

export interface Plan {
  readonly fuse: Recipe["fuse"];
  readonly source: string;
  readonly dtype: DType;
  readonly operands: readonly OperandType[];
  readonly layout: SymbolicLayout;
  readonly subscripts: readonly Subscript[];
  /** One for each step of the subscripts, in order. */
  readonly transforms: readonly Transform[];
  readonly shape: readonly Term[];
  readonly stages: readonly Stage[];
}

/** `valueOf` lets a target that has to fetch an operand's elements see which are asked for. */
export function planOf(
  recipe: Recipe,
  { source, operands, bounds, onDevice }: Signature,
  valueOf: typeof operandValue = operandValue,
): Plan {
  const context: Context = {
    source: recipe.source,
    operands: new Map(recipe.operands.map((node, slot) => [keyOf(node), valueOf(slot, operands[slot])])),
    readsElements: !onDevice,
    stages: [],
    masks: 0,
  };
  const layout = layoutOf(SOURCE, source.rank);
  const transforms: Transform[] = [];
  let { shape } = recipe.shapeSlot === undefined ? layout : layoutOf(recipe.shapeSlot, source.rank);
  const subscripts = recipe.chain.map((link) => {
    const subscript = link(context, shape);
    transforms.push(...transformsOf(context, shape, subscript.steps, bounds));
    shape = transforms.at(-1)?.shape ?? shape;
    return subscript;
  });
  limitSelection(context, subscripts, shape);
  return {
    fuse: recipe.fuse,
    source: recipe.source,
    dtype: source.dtype,
    operands,
    layout,
    subscripts,
    transforms,
    shape,
    stages: context.stages,
  };
}

/** The map that visits `position` for each element of the plan's result. */
export function mapAt({ dtype, shape }: Plan, position: Term, inside: Term = TRUE): AccessMap {
  const linear = linearize(position);
  const { offset, lookups } = linear;
  const strides = stridesOf(linear, shape);
  const guard = isConstant(inside, 1) ? undefined : inside;
  return { dtype, shape, offset, strides, lookups, position: termOf(linear), inside: guard, gives: "copy" };
}

/** Fuses the steps. */
function mapOf(plan: Plan): AccessMap {
  const { coordinates, inside } = locateThrough(plan.transforms, coordinatesOf(plan.shape));
  const isView = plan.subscripts.every(({ gives }) => gives === "view");
  return { ...mapAt(plan, plan.layout.positionOf(coordinates), inside), gives: isView ? "view" : "copy" };
}

export function programOf(plan: Plan): Program {
  const map = (plan.fuse ?? mapOf)(plan);
  const mayRepeat = plan.subscripts.some(({ steps }) =>
    steps.some(
      (step) =>
        step.op === "GatherNd" && step.indices.some(({ array, maskSize }) => !maskSize && array.shape.length > 0),
    ),
  );
  return { source: plan.source, operands: plan.operands, stages: plan.stages, map, loops: loopsOf(map), mayRepeat };
}
