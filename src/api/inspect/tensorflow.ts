/** A plan as calls of TensorFlow in Python. */
import { coordinatesOf } from "../../lower/build.js";
import { MASK_NAMES, type MaskName } from "../../lower/decode.js";
import type { PlanDescription, StepDescription } from "../../lower/describe.js";
import type { GatherNd, Indices, Step } from "../../lower/plan.js";
import { SOURCE } from "../../lower/term.js";
import type { Subject } from "./subject.js";

/** `target = callee(args)` */
export interface PythonCall {
  readonly target: string;
  readonly callee: string;
  readonly args: readonly string[];
}

export function snakeCase(name: MaskName): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

export function listText(items: readonly (number | string)[]): string {
  return `[${items.join(", ")}]`;
}

function mayBeNegative({ array, maskSize }: Indices): boolean {
  return !maskSize && array.at(coordinatesOf(array.shape))[0].min < 0;
}

/** The function, then its arguments after the tensor. `sizeOf` gives the size of an axis of that tensor. */
function callOf(described: StepDescription, step: Step, sizeOf: (axis: number) => string): string[] {
  switch (described.op) {
    case "StridedSlice": {
      const { begin, end, strides } = described;
      const masks = MASK_NAMES.flatMap((name) => (described[name] ? `${snakeCase(name)}=${described[name]}` : []));
      return begin.length === 0 ? ["identity"] : ["strided_slice", ...[begin, end, strides].map(listText), ...masks];
    }
    case "Transpose":
      return ["transpose", listText(described.perm)];
    case "GatherNd": {
      // TensorFlow's gathers count no index from the end.
      const indices = described.indices.map((text, axis) =>
        mayBeNegative((step as GatherNd).indices[axis]) ? `np.mod(${text}, ${sizeOf(axis)})` : text,
      );
      if (indices.length === 1) return ["gather", indices[0]];
      return ["gather_nd", `np.stack(np.broadcast_arrays(${indices.join(", ")}), -1)`];
    }
    case "BooleanMask":
      return ["boolean_mask", described.mask, ...(described.axis ? [`axis=${described.axis}`] : [])];
  }
}

/** A call for each step. Each assigns to one variable, whose name is no operand's. */
export function tensorflowCalls({ plan, scalars, names, root }: Subject, { steps }: PlanDescription): PythonCall[] {
  let target = "x";
  while (target === root || names.includes(target)) target += "_";
  const planned = plan.subscripts.flatMap((subscript) => subscript.steps);
  return steps.map((step, k) => {
    const [input, { shape }] = k === 0 ? [root, scalars.array(SOURCE)] : [target, steps[k - 1]];
    const [name, ...args] = callOf(step, planned[k], (axis) => String(shape[axis] ?? `${input}.shape[${axis}]`));
    return { target, callee: `tf.${name}`, args: [input, ...args] };
  });
}
