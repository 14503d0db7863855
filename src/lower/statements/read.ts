/** The programs that give a new tensor: a read, which may be a view, and a cast. */
import type { DType } from "../../../runtime/array/dtypes.js";
import { layoutOf, positionOf } from "../../ir/affine.js";
import { loadParts, TRUE, ZERO } from "../../ir/build.js";
import type { Loop, Program, Stage } from "../../ir/program.js";
import { call, define, fill, newArray, parameter, reference, shapeOf, type Slots } from "../../ir/stages.js";
import { SOURCE } from "../../ir/term.js";
import { select } from "../expressions/arithmetic.js";
import { selectionOf, type Plan } from "../lower.js";
import { elementIn } from "../operands.js";
import { convert } from "../expressions/promote.js";
import type { Element } from "../value.js";

/** A program of `(source, operands, options)`: the plan's stages, and then those that `finish` gives. */
export function givingProgram(plan: Plan, finish: (slots: Slots) => Stage[]): Program {
  const slots = { freeSlot: plan.freeSlot };
  const stages = [...plan.stages, ...finish(slots)];
  return { source: plan.source, operands: plan.operands, parameters: ["options"], stages, ...slots };
}

/** Stores an element for each point in the result, which is the option `out` if it can be, and returns that. */
export function giveCopy(slots: Slots, dtype: DType, loops: readonly Loop[], element: Element): Stage[] {
  const [shape, out] = [shapeOf(loops), define(slots, "out", true)];
  const inputs = [dtype, shape, parameter("options", "out"), reference(SOURCE), parameter("operands")];
  return [
    call("resultStorage", inputs, out),
    fill(out.slot, dtype, loops, element),
    { kind: "return", when: TRUE, result: newArray(out.slot, dtype, shape) },
  ];
}

export function isView({ subscripts }: Plan): boolean {
  return subscripts.every(({ gives }) => gives === "view");
}

/** A basic index gives a view, unless `bounds: "fill"` lets one of its integers leave its axis. */
export function readProgram(plan: Plan, mayBeView: boolean = isView(plan)): Program {
  const { dtype } = plan;
  const { loops, coordinates, inside } = selectionOf(plan);
  return givingProgram(plan, (slots) => {
    const stages: Stage[] = [];
    const view = mayBeView && layoutOf(positionOf(SOURCE, coordinates), loops);
    if (view) {
      const result = newArray(SOURCE, dtype, view.shape, view.strides, view.offset);
      stages.push({ kind: "return", when: inside, result });
      if (inside === TRUE) return stages;
    }
    let element = elementIn(SOURCE, dtype, coordinates);
    if (inside !== TRUE) {
      const filler = define(slots, "fill", true);
      stages.push(call("fillOf", [dtype, parameter("options", "fill")], filler));
      element = select(inside, element, loadParts({ slot: filler.slot, cell: dtype, by: "position", args: [ZERO] }));
    }
    return [...stages, ...giveCopy(slots, dtype, loops, element)];
  });
}

/** A copy of the selection with another dtype. Neither dtype is `object`, unless both are. */
export function castProgram(plan: Plan, dtype: DType): Program {
  const { loops, coordinates } = selectionOf(plan);
  return givingProgram(plan, (slots) =>
    giveCopy(slots, dtype, loops, convert(elementIn(SOURCE, plan.dtype, coordinates), dtype)),
  );
}
