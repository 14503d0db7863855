/** Checks and masks with no generated code. */
import { allocateZeros, type Offsets } from "../../../runtime/allocate.js";
import { runCheck } from "../../../runtime/evaluate/checks.js";
import { forEachTile } from "../../../runtime/evaluate/columns.js";
import type { Scalars } from "../../../runtime/evaluate/scalars.js";
import { sizeOf } from "../../../runtime/layout.js";
import { maskOf, maskOffsets, testMask } from "../../../runtime/loops/mask.js";
import { TUNED_FROM, type Condition, type Mask } from "../../../runtime/loops/types.js";
import type { ConditionTerms, MaskStage, Program } from "../../lower/program.js";

function bindCondition(scalars: Scalars, condition: ConditionTerms): Condition {
  switch (condition.op) {
    case "mask":
      return { op: "mask", view: scalars.view(condition.view) };
    case "~":
      return { op: "~", of: bindCondition(scalars, condition.of) };
    case "&":
    case "|":
    case "^":
      return {
        op: condition.op,
        left: bindCondition(scalars, condition.left),
        right: bindCondition(scalars, condition.right),
      };
    default: {
      const { op, left, right } = condition;
      return { op, left: scalars.view(left), right: "kind" in right ? scalars.number(right) : scalars.view(right) };
    }
  }
}

export function evaluateMask(scalars: Scalars, { shape: sizes, condition, vector }: MaskStage): Mask {
  const shape = scalars.numbers(sizes);
  const tested = vector && sizeOf(shape) >= TUNED_FROM && testMask(shape, bindCondition(scalars, vector));
  if (tested) return tested;
  const bits = allocateZeros("int32", Math.ceil(sizeOf(shape) / 32));
  forEachTile(scalars, shape, [condition], ([flags], count, first) => {
    for (let i = 0; i < count; i++) bits[(first + i) >>> 5] |= (flags[i] as number) << (first + i);
  });
  return maskOf(shape, bits);
}

/** From here on, terms may name the mask. */
export function bindMask(scalars: Scalars, id: number, mask: Mask): void {
  const tables: Offsets[] = [];
  const nonzero = (axis: number): Offsets =>
    (tables[axis] ??= maskOffsets(
      mask,
      mask.shape.map((_, k) => Number(k === axis)),
    ));
  scalars.masks[id] = { count: mask.count, nonzero };
}

/** Gives the masks, by id. */
export function runStages({ source, stages }: Pick<Program, "source" | "stages">, scalars: Scalars): Mask[] {
  const masks: Mask[] = [];
  for (const stage of stages) {
    if (stage.kind === "check") {
      runCheck(source, stage, scalars);
      continue;
    }
    bindMask(scalars, stage.id, (masks[stage.id] = evaluateMask(scalars, stage)));
  }
  return masks;
}
