/** The steps of a plan as moves. Where an element comes from is read off each step's transform, so no rule is here. */
import { allocate } from "../../../runtime/array/allocate.js";
import { sizeOf } from "../../../runtime/array/layout.js";
import { forEachTile } from "../../codegen/interpreter/columns.js";
import type { Frame } from "../../codegen/interpreter/frame.js";
import { affineOf } from "../../ir/affine.js";
import { constant, flatIndex } from "../../ir/build.js";
import type { Loop } from "../../ir/program.js";
import { coordinatesOf, loopsOver } from "../../ir/stages.js";
import type { Plan } from "../../lower/lower.js";
import type { Step } from "../../lower/indexing/plan.js";
import type { Term } from "../../ir/term.js";
import { nothing, type Move } from "./moves.js";
import { checkElements, Route, type Axis } from "./route.js";

/** One step with its sizes known. */
interface Passage {
  readonly route: Route;
  readonly frame: Frame;
  readonly input: readonly Axis[];
  readonly shape: readonly number[];
  readonly loops: readonly Loop[];
  /** The coordinates in the input, in terms of those in the result. */
  readonly sources: readonly Term[];
}

const axesOf = (shape: readonly number[]): Axis[] => shape.map((size) => ({ size }));

function slice({ route, frame, input, shape, loops, sources }: Passage): Axis[] {
  const output = axesOf(shape);
  const walks = input.map((axis, k) => {
    const { offset, strides } = affineOf(sources[k]);
    const depth = loops.findIndex(({ variable }) => strides.has(variable));
    const [kept, step] =
      depth < 0 ? [{ size: 1 }, 1] : [output[depth], frame.number(strides.get(loops[depth].variable) as Term)];
    return { axis, kept, first: frame.number(offset), step };
  });
  // The axis that drops the most goes first, and leaves the least to copy.
  walks.sort((a, b) => a.kept.size / a.axis.size - b.kept.size / b.axis.size);
  for (const { axis, kept, first, step } of walks) route.slice(axis, kept, first, step);
  return output;
}

/** A step that looks up `count` axes from `from` on, and leaves the others alone. */
function lookUp({ route, frame, input, shape, loops, sources }: Passage, from: number, count: number): Axis[] {
  const covered = input.slice(from, from + count);
  const picked = shape.slice(from, from + count + shape.length - input.length);
  const sizes = covered.map(({ size }) => constant(size));
  const position = flatIndex(sources.slice(from, from + count), sizes);
  const positions = allocate("int32", sizeOf(picked));
  const box = { loops: loops.slice(from, from + picked.length), shape: picked };
  forEachTile(frame, box, [position], ({ columns: [column], count: length, first }) => {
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
export function movesOf(plan: Plan, frame: Frame): Move[] {
  const sourceShape = frame.numbers(plan.sourceShape);
  if (sizeOf(frame.numbers(plan.shape)) === 0) return [nothing(sizeOf(sourceShape))];
  const shapes = plan.transforms.map(({ shape }) => frame.numbers(shape));
  shapes.forEach(checkElements);
  let axes = axesOf(sourceShape);
  const route = new Route(axes);
  const steps = plan.subscripts.flatMap((subscript) => subscript.steps);
  plan.transforms.forEach(({ shape, locate }, k) => {
    const loops = loopsOver(shape);
    const sources = locate(coordinatesOf(loops)).coordinates;
    axes = follow(steps[k], { route, frame, input: axes, shape: shapes[k], loops, sources });
  });
  route.arrange(axes);
  return route.moves;
}
