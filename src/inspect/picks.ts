/** Which elements an index picks, found by running its real read on a tensor of positions. */
import { allocateZeros } from "../../runtime/array/allocate.js";
import { sizeOf } from "../../runtime/array/layout.js";
import type { Bounds } from "../../runtime/call/options.js";
import { Strided } from "../../runtime/array/strided.js";
import type { KnownArray } from "../codegen/interpreter/frame.js";
import { runCheck } from "../codegen/interpreter/nests.js";
import { shapeOf } from "../ir/stages.js";
import { isScalar, SOURCE, type Term } from "../ir/term.js";
import { loadsUnder, termsOf, termsUnder } from "../ir/walk.js";
import { selectionOf, shapesIn } from "../lower/lower.js";
import { counting } from "../api/counting.js";
import type { Site } from "../engine/site.js";
import { SITES } from "../engine/sites.js";
import { cpu } from "../api/tensor.js";
import { nameOf, type Subject } from "./subject.js";

/** The most elements of a tensor whose picks are found. */
const MAX_CELLS = 400;

/** The most elements of its result, and of any index array or mask. */
const MAX_WORK = 100_000;

export type Picks =
  | {
      readonly kind: "found";
      /** Of the result. */
      readonly shape: readonly number[];
      /** For each element of the result, which of the tensor's it is, both in C order. A filled one has -1. */
      readonly positions: readonly number[];
    }
  | { readonly kind: "unknown"; readonly needs: "values" | "sizes"; readonly names: readonly string[] }
  | { readonly kind: "large" };

/** The operands whose elements decide the picks, and are not known. */
function lackingValues(subject: Subject): string[] {
  const { plan, scalars } = subject;
  const { coordinates, inside } = selectionOf(plan);
  const loads = loadsUnder([...coordinates, ...plan.shape, inside, ...plan.stages.flatMap(termsOf)]);
  return loads.flatMap(({ slot }) => (slot in plan.operands && !scalars.data(slot) ? nameOf(subject, slot) : []));
}

function isLarge({ plan, scalars }: Subject): boolean {
  const least = (shape: readonly Term[]): number => sizeOf(shape.map((size) => Number(scalars.known(size) ?? 1)));
  const cells = sizeOf(scalars.array(SOURCE).shape.map((size) => size || 1));
  return cells > MAX_CELLS || shapesIn(plan).some((shape) => least(shape) > MAX_WORK);
}

/** Runs the checks of the index arrays that are known whole, since the read itself may not run. */
function checkKnownIndices({ plan, scalars }: Subject): void {
  const isKnown = (term: Term): boolean => {
    if (term.kind === "load") return scalars.data(term.slot) !== undefined;
    return term.kind === "list" || (isScalar(term) ? scalars.known(term) !== null : term.kind !== "nonzero");
  };
  for (const stage of plan.stages) {
    if (stage.kind !== "check" || !termsUnder(termsOf(stage)).every(isKnown)) continue;
    if (sizeOf(scalars.numbers(shapeOf(stage.loops))) <= MAX_WORK) runCheck(scalars, plan.source, stage);
  }
}

/** An array that is only asked for its shape needs no elements of its own. */
function standIn({ dtype, shape }: KnownArray): Strided {
  const strides = shape.map(() => 0);
  return new Strided(allocateZeros(dtype, 1), dtype, shape as number[], strides, 0);
}

/** For each element of the result, which of the tensor's it is, both in C order. A filled one has -1. */
export function readPositions(site: Site, shape: readonly number[], values: unknown[], bounds: Bounds): Strided {
  return cpu.readNow(site, counting(shape), values, bounds === "fill" ? { bounds, fill: -1 } : { bounds });
}

/** Throws what the read throws, such as for an index that is out of bounds. */
export function picksOf(subject: Subject): Picks {
  const { plan, scalars, bounds } = subject;
  checkKnownIndices(subject);
  if (isLarge(subject)) return { kind: "large" };
  const arrays = [SOURCE, ...plan.operands.flatMap(({ kind }, slot) => (kind === "array" ? slot : []))];
  const unsized = arrays
    .filter((slot) => scalars.array(slot).shape.includes(null))
    .map((slot) => nameOf(subject, slot));
  const [needs, names] =
    unsized.length > 0 ? (["sizes", unsized] as const) : (["values", lackingValues(subject)] as const);
  if (names.length > 0) return { kind: "unknown", needs, names: [...new Set(names)] };

  const shape = scalars.array(SOURCE).shape as number[];
  const values = plan.operands.map(({ kind }, slot) => {
    const operand = scalars.array(slot);
    return kind === "array" && !operand.data ? standIn(operand) : operand;
  });
  const result = readPositions(SITES.numpy.ofText(plan.source), shape, values, bounds);
  return { kind: "found", shape: [...result.shape], positions: [...(result.toTypedArray() as Int32Array)] };
}
