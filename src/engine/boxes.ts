/** Does a large kernel box by box, between the seams of its loops, where vector code needs no lookups. */
import { sizeOf } from "../../runtime/array/layout.js";
import { COSTS } from "../../runtime/stager/cost.js";
import { hasWebAssembly } from "../../runtime/stager/scratch.js";
import { argument, TRUE } from "../ir/build.js";
import { SIZE } from "../ir/ranges.js";
import { boxAt } from "../ir/seams.js";
import { define } from "../ir/stages.js";
import type { Excerpt, Way } from "./excerpt.js";

/** Starting a box takes about as long as so many times the fewest points of a job do. */
const JOBS_PER_BOX = 8;

export function inBoxes(excerpt: Excerpt): Way | undefined {
  const { nest } = excerpt;
  const corner = nest.loops.map(() => define(excerpt, "corner"));
  const starts = corner.map(({ slot }) => argument(slot, "size", SIZE));
  const box = nest.kind === "kernel" && boxAt(nest, starts);
  if (!box) return undefined;
  const measure = excerpt.compile("plain", [], [nest.loops.map(({ size }) => size), box.lengths], corner);
  let run: ReturnType<Excerpt["compile"]> | undefined;

  /** For each loop, the steps at which its boxes start. Nothing if they are more than `most`. */
  const seamsOf = (values: readonly unknown[], most: number): number[][] | undefined => {
    const seams = corner.map(() => [0]);
    for (let isWhole = false; !isWhole;) {
      const last = seams.map((own) => own[own.length - 1]);
      const [sizes, lengths] = measure([...values, ...last]) as number[][];
      // A scalar in a branch that is not taken may be NaN.
      if (!lengths.every((length) => length >= 1) || sizeOf(seams.map(({ length }) => length)) > most) return undefined;
      isWhole = last.every((start, axis) => start + lengths[axis] >= sizes[axis]);
      last.forEach((start, axis) => start + lengths[axis] < sizes[axis] && seams[axis].push(start + lengths[axis]));
    }
    return seams;
  };

  return (points, values) => {
    const seams = hasWebAssembly() && seamsOf(values, points / (JOBS_PER_BOX * COSTS.leastPoints));
    if (!seams) return false;
    const runFrom = (at: readonly unknown[], [own, ...inner]: number[][]): void => {
      if (own) for (const start of own) runFrom([...at, start], inner);
      else (run ??= excerpt.compile("offering", [box.kernel], TRUE, corner))(at);
    };
    runFrom(values, seams);
    return true;
  };
}
