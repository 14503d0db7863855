/** A plan as plain data, which anyone can replay in TensorFlow or NumPy. */
import type { DType } from "../../../runtime/array/dtypes.js";
import type { Scalar } from "../../../runtime/scalar/operations.js";
import type { Node } from "../../parser/ast.js";
import type { Plan } from "../lower.js";
import type { Bound, Step } from "./plan.js";
import type { Term } from "../../ir/term.js";

/** A size that is not known, or that depends on data, is null. */
type Shape = (number | null)[];

/** A number, or an expression over the bindings. A mask past 2^53 is a decimal string. */
type Quantity = number | string;

type Operation =
  | {
      op: "StridedSlice";
      begin: Quantity[];
      end: Quantity[];
      strides: Quantity[];
      beginMask: Quantity;
      endMask: Quantity;
      ellipsisMask: Quantity;
      newAxisMask: Quantity;
      shrinkAxisMask: Quantity;
    }
  | { op: "Transpose"; perm: number[] }
  | { op: "GatherNd"; indices: string[] }
  | { op: "BooleanMask"; mask: string; axis: number };

export type StepDescription = Operation & { shape: Shape };

export interface PlanDescription {
  dtype: DType;
  shape: Shape;
  steps: StepDescription[];
}

/** What is known of the scalars of a call. A value that is not known is null. */
interface Scalars {
  known(term: Term): Scalar | null;
}

function quantity(value: number | bigint): Quantity {
  return Number.isSafeInteger(Number(value)) ? Number(value) + 0 : String(value);
}

function describeStep(step: Step, scalars: Scalars, print: (node: Node) => string): Operation {
  const bound = ({ term, node }: Bound): Quantity => {
    const value = scalars.known(term);
    return value === null ? print(node) : quantity(value);
  };
  switch (step.op) {
    case "StridedSlice":
      return {
        op: step.op,
        begin: step.begin.map(bound),
        end: step.end.map(bound),
        strides: step.strides.map(bound),
        beginMask: quantity(step.beginMask),
        endMask: quantity(step.endMask),
        ellipsisMask: quantity(step.ellipsisMask),
        newAxisMask: quantity(step.newAxisMask),
        shrinkAxisMask: quantity(step.shrinkAxisMask),
      };
    case "Transpose":
      return { op: step.op, perm: [...step.perm] };
    case "GatherNd":
      return { op: step.op, indices: step.indices.map(({ array }) => print(array.node)) };
    case "BooleanMask":
      return { op: step.op, mask: print(step.mask.node), axis: step.axis };
  }
}

/** `print` writes a node as Python. */
export function describePlan(
  plan: Pick<Plan, "dtype" | "shape" | "subscripts" | "transforms">,
  scalars: Scalars,
  print: (node: Node) => string,
): PlanDescription {
  const sizes = (shape: readonly Term[]): Shape => shape.map((size) => scalars.known(size) as number | null);
  const steps = plan.subscripts
    .flatMap((subscript) => subscript.steps)
    .map((step, k) => ({ ...describeStep(step, scalars, print), shape: sizes(plan.transforms[k].shape) }));
  return { dtype: plan.dtype, shape: sizes(plan.shape), steps };
}
