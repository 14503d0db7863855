/**
 * Finds the loops that can make a kernel store to one element twice. In `table[ids] = v` only that of `ids` can, so a
 * target that has to put repeats in order can do so for whole rows.
 */
import { affineOf } from "../ir/affine.js";
import type { Kernel, Loop, Program } from "../ir/program.js";
import { replaceStages } from "../ir/stages.js";

/** Whether a loop goes along an axis of its own. A target still has to see that its step is not 0. */
function isColumn({ place, filter }: Kernel, { variable }: Loop): boolean {
  const [only, other] = place.args.filter(({ variables }) => variables.includes(variable));
  if (!only || other || filter.variables.includes(variable)) return false;
  return only.variables.length === 1 && affineOf(only).lookups.length === 0;
}

export function findRows(program: Program): Program {
  return replaceStages(program, (stage) => {
    if (stage.kind !== "kernel" || stage.visits !== "repeats" || stage.place.by !== "coordinates") return stage;
    const isRow = stage.loops.map((loop) => !isColumn(stage, loop));
    return { ...stage, rows: [Math.max(isRow.indexOf(true), 0), isRow.lastIndexOf(true) + 1] };
  });
}
