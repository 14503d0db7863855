/** The layouts that a program's jobs are likely to have, from its operands' types alone. Nothing is run or allocated. */
import { denseStrides, sizeOf } from "../../../runtime/array/layout.js";
import { IndexingError } from "../../../runtime/errors/error.js";
import { axesOf } from "../../../runtime/stager/axes.js";
import type { Access, Job, Layout } from "../../../runtime/stager/job.js";
import { stagingOf } from "../../../runtime/stager/plan.js";
import type { Call, Input, Program } from "../../ir/program.js";
import { SOURCE, type Slot, type Term } from "../../ir/term.js";
import { isList, termsOf, termsUnder } from "../../ir/walk.js";
import { Frame, type KnownArray } from "../interpreter/frame.js";
import type { OpenJob } from "./launches.js";

/** What stands in for a size and for an integer that are not known. Neither is small enough to be specialised on. */
const SIZE = 1024;
const INTEGER = 40;

/** What is known of the source or of an operand: an array's shape, or a number. */
export type Knowledge = (
  slot: Slot,
) => Partial<Pick<KnownArray, "shape">> | number | bigint | boolean | null | undefined;

interface Outline {
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  readonly offset: number;
  readonly count?: number;
}

function dense(given: readonly (number | null)[]): Outline {
  const shape = given.map((size) => size ?? SIZE);
  return { shape, strides: denseStrides(shape), offset: 0 };
}

/** The integers that stand in for unknown ones may be too large for a power, say. */
function numberOf(frame: Frame, term: Term): number {
  try {
    return Number(frame.known(term) ?? SIZE);
  } catch (error) {
    if (error instanceof IndexingError) return SIZE;
    throw error;
  }
}

function valueOf(frame: Frame, input: Input): unknown {
  if (typeof input !== "object") return input;
  if (isList(input)) return input.map((item) => valueOf(frame, item));
  if (input.kind === "slot") return input.part ? input.slot : frame.get(input.slot);
  if (input.kind !== "array") return "args" in input ? numberOf(frame, input) : undefined;
  const [shape, strides, offset = 0] = valueOf(frame, input.inputs.slice(2)) as [number[], number[]?, number?];
  return strides ? { shape, strides, offset } : dense(shape);
}

/** What a routine gives if nothing overlaps, and if the value of a write is one number or else a whole array. */
function resultOf(routine: string, [first, second]: unknown[], isOneValue: boolean): unknown {
  if (["temporary", "spare", "zeroed", "reshapedOrNew"].includes(routine)) return dense(second as number[]);
  if (routine === "spread")
    return { ...dense(second as number[]), ...(isOneValue && { strides: (second as number[]).map(() => 0) }) };
  if (routine === "emptyMask") return { ...dense(first as number[]), count: Math.ceil(sizeOf(first as number[]) / 2) };
  if (routine === "denseOrNew" || routine === "sortedOrder") return dense((first as Outline).shape);
  return routine === "same" || routine === "apart" || routine === "destination" ? first : undefined;
}

/**
 * Leaves the sizes and strides of the outer loops open, so that a crop of the array, say, matches too. A stride of 1
 * just outside a long one stays, since that is what makes a kernel transpose in blocks.
 */
function loosened({ loops }: Job, layout: Layout, axes: number): Layout {
  const innermost = Math.max(
    0,
    layout.slice(0, loops).findLastIndex((size) => size === null),
  );
  const isTransposed = (k: number): boolean =>
    k >= axes && k % axes === innermost - 1 && layout[k] === 1 && layout[k + 1] === null;
  return layout.map((known, k) => (k % axes < innermost && !isTransposed(k) ? null : known));
}

/** The job that a call launches, if it is a launch. */
export function jobOf({ routine, inputs: [job] }: Call): OpenJob | undefined {
  return routine === "launch" ? (job as { value: OpenJob }).value : undefined;
}

/** For each job, the layouts that it has on large arrays in C order, and for a main job last the general one. */
export function expectedLayouts({ stages, freeSlot }: Program, knowledge: Knowledge): Map<OpenJob, Layout[]> {
  const found = new Map<OpenJob, Map<string, Layout>>();
  const calls = stages.filter((stage) => stage.kind === "call");
  const numbers = new Set(
    termsUnder(calls.flatMap(termsOf)).flatMap((term) => (term.kind === "argument" ? term.slot : [])),
  );
  for (const isOneValue of calls.some(jobOf) ? [false, true] : []) {
    const frame = new Frame(undefined, []);
    for (let slot = SOURCE; slot < freeSlot; slot++) {
      const known = knowledge(slot) ?? INTEGER;
      frame.set(slot, typeof known !== "object" ? known : numbers.has(slot) ? INTEGER : dense(known.shape ?? []));
    }
    for (const stage of calls) {
      const [job, inputs] = [jobOf(stage), valueOf(frame, stage.inputs) as unknown[]];
      if (stage.into) frame.set(stage.into.slot, resultOf(stage.routine, inputs, isOneValue));
      if (!job) continue;
      const [sizes, accesses] = [(inputs[2] as number[]).map((size) => size || SIZE), inputs[3] as Access[]];
      const layout = loosened(job, stagingOf(job, axesOf(job, sizes, accesses), accesses).layout, sizes.length);
      found.set(job, (found.get(job) ?? new Map<string, Layout>()).set(layout.join(), layout));
    }
  }
  return new Map(
    Array.from(found, ([job, layouts]) => {
      const general = [...layouts.values()][0].map(() => null);
      if (!job.isMain) return [job, [...layouts.values()]];
      layouts.delete(general.join());
      return [job, [...layouts.values(), general]];
    }),
  );
}
