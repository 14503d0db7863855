/** Runs a program with arrays that are fetched in blocks. The interpreter does everything but load from those. */
import { sizeOf, unravel } from "../../../runtime/array/layout.js";
import { wait, type Task } from "../../../runtime/call/task.js";
import { TRUE } from "../../ir/build.js";
import type { Kernel, Program, Stage } from "../../ir/program.js";
import { shapeOf } from "../../ir/stages.js";
import { isApplied, type Load, type Term } from "../../ir/term.js";
import { bodyOf, mapStage, termsOf } from "../../ir/walk.js";
import { boxOf, type Box } from "../interpreter/columns.js";
import type { Frame } from "../interpreter/frame.js";
import { runKernel } from "../interpreter/nests.js";
import { runStages, type Setting } from "../interpreter/run.js";
import { gatherBlocks } from "./gather.js";
import { axesOf } from "./groups.js";
import { isPaged, Loads, pagedLoads, type Fetchers } from "./loads.js";

/** A kernel runs on one box of its points at a time. A box has as many whole blocks as fit in this, at least one. */
const BOX_ELEMENTS = 2 ** 22;

const NO_LOOPS: Box = { loops: [], shape: [] };

/** A kernel that may store twice to one element gets boxes that keep its points in order. */
function boxShapeOf(loads: Loads, kernel: Kernel, { loops, shape }: Box): number[] {
  const box = shape.map(() => 1);
  for (const term of kernel.visits === "repeats" ? [] : pagedLoads(bodyOf(kernel))) {
    const { blockShape } = loads.fetcherOf(term).source;
    term.args.forEach((coordinate, k) => {
      const [axis, ...others] = axesOf(coordinate, loops);
      if (axis >= 0 && others.length === 0) box[axis] = Math.min(shape[axis], Math.max(box[axis], blockShape[k]));
    });
  }
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    box[axis] = Math.min(shape[axis], box[axis] * Math.max(1, Math.floor(BOX_ELEMENTS / sizeOf(box))));
  }
  return box;
}

/** Only one box's elements are in memory at a time. */
async function runInBoxes(loads: Loads, kernel: Kernel, whole: Box): Promise<void> {
  const sizes = boxShapeOf(loads, kernel, whole);
  const counts = whole.shape.map((size, axis) => Math.ceil(size / sizes[axis]));
  for (let k = 0; k < sizeOf(counts); k++) {
    const origin = unravel(k, counts).map((number, axis) => number * sizes[axis]);
    const shape = sizes.map((size, axis) => Math.min(size, whole.shape[axis] - origin[axis]));
    const box = { loops: whole.loops, origin, shape };
    runKernel(loads.frame, mapStage(kernel, await loads.resolve(bodyOf(kernel), box)), box);
  }
}

/** Matches a kernel that only copies: its value is a paged `element`, or `where(inside, element, other)`. */
function asCopy({ value: [value], place, visits }: Kernel): [element: Load, inside: Term, other?: Load] | undefined {
  const [inside, element, other] = isApplied(value, "where") ? value.args : [TRUE, value];
  if (visits !== "each" || !isPaged(element) || element.cell !== place.cell) return undefined;
  return !other ? [element, inside] : other.kind === "load" && !isPaged(other) ? [element, inside, other] : undefined;
}

/** A kernel that only copies fetches each block that it needs once, straight into the result. Others run in boxes. */
async function runKernelInBlocks(loads: Loads, kernel: Kernel, box: Box): Promise<void> {
  const { frame } = loads;
  const [element, guard = TRUE, other] = asCopy(kernel) ?? [];
  if (!element) return runInBoxes(loads, kernel, box);
  const change = await loads.resolve([...element.args, guard], box);
  const fill = other && frame.data(other.slot);
  const request = { box, coordinates: element.args.map(change), inside: change(guard), fill, keep: false };
  return gatherBlocks(loads.fetcherOf(element), frame, request, frame.data(kernel.place.slot));
}

/** Returns the stage with its paged loads resolved, or undefined if it was run here or has nothing to do. */
async function prepare(loads: Loads, given: Stage): Promise<Stage | undefined> {
  const { frame } = loads;
  if (!("loops" in given)) return mapStage(given, await loads.resolve(termsOf(given), NO_LOOPS));
  const scalars = [given.when, ...shapeOf(given.loops)];
  const stage = mapStage(given, await loads.resolve(scalars, NO_LOOPS));
  const box = boxOf(frame, stage.loops);
  if (!frame.value(stage.when) || sizeOf(box.shape) === 0) return undefined;
  if (stage.kind === "check") return mapStage(stage, await loads.resolve(bodyOf(stage), box));
  await runKernelInBlocks(loads, stage, box);
  return undefined;
}

export async function runPaged(program: Program, fetchers: Fetchers, frame: Frame, setting: Setting): Promise<unknown> {
  const loads = new Loads(fetchers, frame, { freeSlot: program.freeSlot });
  let hasWritten = false;
  function* unlessInMemory(stage: Stage): Task<Stage | undefined> {
    if (hasWritten) loads.forget();
    hasWritten = stage.kind === "kernel" && stage.visits !== "each";
    return pagedLoads(termsOf(stage)).length > 0 ? yield* wait(prepare(loads, stage)) : stage;
  }
  const task = runStages(frame, program, { ...setting, prepare: unlessInMemory });
  let step = task.next();
  while (!step.done) step = task.next(await step.value);
  return step.value;
}
