/** The steps of a plan as moves. Where an element comes from is read off each step's transform, so no rule is here. */
import { allocate } from "../../../runtime/allocate.js";
import { forEachTile } from "../../../runtime/evaluate/columns.js";
import type { Scalars } from "../../../runtime/evaluate/scalars.js";
import { sizeOf } from "../../../runtime/layout.js";
import { constant, coordinatesOf, flatIndex } from "../../lower/build.js";
import { linearize } from "../../lower/linear.js";
import type { Plan } from "../../lower/lower.js";
import type { Step } from "../../lower/plan.js";
import type { Term } from "../../lower/term.js";
import { nothing, type Move } from "./moves.js";
import { checkElements, Route, type Axis } from "./route.js";

/** One step with its sizes known. */
interface Passage {
  readonly route: Route;
  readonly scalars: Scalars;
  readonly input: readonly Axis[];
  readonly shape: readonly number[];
  /** The coordinates in the input, in terms of those in the result. */
  readonly sources: readonly Term[];
}

const axesOf = (shape: readonly number[]): Axis[] => shape.map((size) => ({ size }));

function slice({ route, scalars, input, shape, sources }: Passage): Axis[] {
  const output = axesOf(shape);
  const walks = input.map((axis, k) => {
    const { offset, steps } = linearize(sources[k]);
    const walk = [...steps].at(0);
    const [kept, step] = walk ? [output[walk[0]], scalars.number(walk[1].stride)] : [{ size: 1 }, 1];
    return { axis, kept, first: scalars.number(offset), step };
  });
  // The axis that drops the most goes first, and leaves the least to copy.
  walks.sort((a, b) => a.kept.size / a.axis.size - b.kept.size / b.axis.size);
  for (const { axis, kept, first, step } of walks) route.slice(axis, kept, first, step);
  return output;
}

/** A step that looks up `count` axes from `from` on, and leaves the others alone. */
function lookUp({ route, scalars, input, shape, sources }: Passage, from: number, count: number): Axis[] {
  const covered = input.slice(from, from + count);
  const picked = shape.slice(from, from + count + shape.length - input.length);
  const sizes = covered.map(({ size }) => constant(size));
  const position = flatIndex(sources.slice(from, from + count), sizes);
  const positions = allocate("int32", sizeOf(picked));
  forEachTile(scalars, [...new Array<number>(from).fill(1), ...picked], [position], ([column], length, first) => {
    for (let i = 0; i < length; i++) positions[first + i] = column[i] as number;
  });
  const added = axesOf(picked);
  route.take(covered, added, positions);
  return input.toSpliced(from, count, ...added);
}

/** Gives the axes of the step's result. */
function follow(step: Step, passage: Passage): Axis[] {
  switch (step.op) {
    case "StridedSlice":
      return slice(passage);
    case "Transpose":
      return step.perm.map((axis) => passage.input[axis]);
    case "GatherNd":
      return lookUp(passage, 0, step.indices.length);
    case "BooleanMask":
      return lookUp(passage, step.axis, step.mask.shape.length);
  }
}

/** The plan's stages have run. */
export function movesOf(plan: Plan, scalars: Scalars): Move[] {
  const sourceShape = scalars.numbers(plan.layout.shape);
  if (sizeOf(scalars.numbers(plan.shape)) === 0) return [nothing(sizeOf(sourceShape))];
  const shapes = plan.transforms.map(({ shape }) => scalars.numbers(shape));
  shapes.forEach(checkElements);
  let axes = axesOf(sourceShape);
  const route = new Route(axes);
  const steps = plan.subscripts.flatMap((subscript) => subscript.steps);
  plan.transforms.forEach(({ shape, locate }, k) => {
    const sources = locate(coordinatesOf(shape)).coordinates;
    axes = follow(steps[k], { route, scalars, input: axes, shape: shapes[k], sources });
  });
  route.arrange(axes);
  return route.moves;
}
