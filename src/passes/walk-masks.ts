/** Where a loop goes through the true elements of a mask in order, it walks the mask's bits and needs no list of them. */
import { variable } from "../ir/build.js";
import type { Check, Kernel, Loop, Program } from "../ir/program.js";
import { isWalkedBy, replaceStages } from "../ir/stages.js";
import { isCount, isScalar, type Nonzero, type Term } from "../ir/term.js";
import { bodyOf, mapStage, rewriter, termsUnder } from "../ir/walk.js";

function walkIn(nest: Kernel | Check): Kernel | Check {
  const terms = termsUnder(bodyOf(nest), isScalar);
  const loops = nest.loops.map((loop): Loop => {
    const found = terms.find((term) => isWalkedBy(loop, term));
    if (!found) return loop;
    const coordinates = Array.from({ length: found.rank }, (_, axis) => variable(`j${axis}`));
    return { ...loop, walk: { mask: found.slot, coordinates } };
  });
  const toCoordinate = (term: Term): Term =>
    loops.find((loop) => isWalkedBy(loop, term))?.walk?.coordinates[(term as Nonzero).axis] ?? term;
  return mapStage({ ...nest, loops }, rewriter(toCoordinate));
}

export function walkMasks(program: Program): Program {
  return replaceStages(program, (stage) =>
    "loops" in stage && stage.loops.some(({ size }) => isCount(size)) ? walkIn(stage) : stage,
  );
}
