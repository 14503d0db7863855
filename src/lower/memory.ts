/**
 * Fusion. An array is computed where it is used, and this file has the exceptions: when one is stored, and how. It also
 * keeps track of which arrays are views of which.
 */
import type { DType } from "../../runtime/array/dtypes.js";
import { MATH_FUNCTIONS } from "../../runtime/scalar/operations.js";
import { layoutOf, positionOf } from "../ir/affine.js";
import { argument, load, plus, TRUE, ZERO } from "../ir/build.js";
import type { Input, Kernel } from "../ir/program.js";
import { call, coordinatesOf, define, fill, loopsOver, newArray, reference } from "../ir/stages.js";
import { isScalar, type Slot, type Term } from "../ir/term.js";
import { loadsUnder, termsUnder } from "../ir/walk.js";
import type { Node } from "../parser/ast.js";
import { defineArray, type Context } from "./context.js";
import { stored } from "./expressions/promote.js";
import { arrayIn, inPlace, loadsFrom } from "./operands.js";
import { arrayValue, type ArrayValue, type Memory, type View } from "./value.js";

/** An element costs less to compute again than to store and load, up to about this many additions. */
const CHEAP = 12;

/** A scalar is worked out anew after each write, so a chain that grew with each statement would cost their square. */
const MAX_CHAIN = 64;

const SLOW_OPERATORS: readonly string[] = [
  ...MATH_FUNCTIONS.filter((name) => !/floor|ceil|trunc|sqrt/.test(name)),
  "**",
];

/** An array with the same elements in other places. It is a view of what `array` is one of. */
export function moved(node: Node, array: ArrayValue, shape: readonly Term[], locate: View["locate"]): ArrayValue {
  const { dtype, view } = array;
  const at: ArrayValue["at"] = (coordinates) => array.at(locate(coordinates));
  if (!view) return arrayValue(node, "array", dtype, shape, at);
  const own: View = { ...view, locate: (coordinates) => view.locate(locate(coordinates)) };
  return { kind: "array", node, form: "array", dtype, shape, at, view: own };
}

export function readOnly(array: ArrayValue): ArrayValue {
  return array.view ? { ...array, view: { ...array.view, isReadOnly: true } } : array;
}

/** A new array with the same elements. */
export function copied(node: Node, array: ArrayValue): ArrayValue {
  return { ...array, node, view: undefined, flatOf: undefined };
}

/** The operand or the allocated array that the array in a slot may be a view of. */
export function baseOf(context: Context, slot: Slot): Slot {
  return context.bases.get(slot) ?? slot;
}

/** As `baseOf`, but all operands count as one, since any two of them may lie in the same storage. */
export function ownerOf(context: Context, slot: Slot): Slot | undefined {
  return context.bases.get(baseOf(context, slot));
}

/** A scalar that no later write can change. If it loads anything, or ends a long chain, it is worked out now. */
export function pinned(context: Context, term: Term): Term {
  const { steady } = context;
  if (!context.isProgram || (term.args.length === 0 && term.kind !== "load")) return term;
  const terms = termsUnder([term], (own) => steady.has(own));
  if (!terms.some(({ kind }) => kind === "load" || kind === "reduce")) {
    for (const own of terms)
      steady.set(own, 1 + own.args.reduce((most, arg) => Math.max(most, steady.get(arg) ?? 0), 0));
    if ((steady.get(term) as number) <= MAX_CHAIN) return term;
  }
  const scalar = define(context, "scalar");
  context.stages.push(call("same", [term], scalar));
  return argument(scalar.slot, term.type, term);
}

/** A kernel for each piece of a concatenation. `corner` is where the array starts, if it is such a piece. */
function kernelsOf(slot: Slot, dtype: DType, { shape, at, joined }: ArrayValue, corner?: readonly Term[]): Kernel[] {
  if (joined) {
    let next = corner ?? shape.map(() => ZERO);
    return joined.pieces.flatMap((piece) => {
      const own = next;
      next = own.with(joined.axis, plus(own[joined.axis], piece.shape[joined.axis]));
      return kernelsOf(slot, dtype, piece, own);
    });
  }
  const loops = loopsOver(shape);
  const coordinates = coordinatesOf(loops);
  const value = stored(at(coordinates), dtype);
  if (!corner) return [fill(slot, dtype, loops, value)];
  const place = load({
    slot,
    cell: dtype,
    by: "coordinates",
    args: corner.map((start, axis) => plus(start, coordinates[axis])),
  });
  return [{ kind: "kernel", when: TRUE, loops, filter: TRUE, place, value, old: [], visits: "distinct" }];
}

function isZero({ value }: Kernel): boolean {
  return value.every((part) => part.kind === "constant" && Object.is(part.value, 0));
}

/** Stores an array in C order, in storage of its own. `why` ends the sentence "It is stored because". */
export function storeCopy(context: Context, array: ArrayValue, why: string): Slot {
  const { dtype, shape } = array;
  const into = defineArray(context, "array", array, why);
  const kernels = kernelsOf(into.slot, dtype, array);
  const isZeroed = context.isProgram && kernels.every(isZero);
  context.stages.push(call(isZeroed ? "zeroed" : "temporary", [dtype, shape], into));
  if (!isZeroed) for (const kernel of kernels) context.stages.push(kernel);
  return into.slot;
}

export function storeMemory(context: Context, memory: Memory, why: string): Slot {
  if (memory.slot === undefined) {
    const { node, dtype, shape, at } = memory;
    memory.slot = storeCopy(context, arrayValue(node, "array", dtype, shape, at), why);
    memory.at = loadsFrom(memory.slot, dtype);
  }
  return memory.slot;
}

export type Stored = ArrayValue & { readonly view: View & { readonly memory: { readonly slot: Slot } } };

/** The array as a view of memory that has a slot. */
export function store(context: Context, array: ArrayValue, why: string): Stored {
  const { node, dtype, shape, view } = array;
  const paged = context.paged.find((slot) => slot === view?.memory.slot);
  if (view && paged === undefined) {
    storeMemory(context, view.memory, why);
    return array as Stored;
  }
  const slot = storeCopy(context, array, why);
  // Only the part that the view shows is fetched. A write to it still counts as one to the whole.
  if (paged !== undefined) context.bases.set(slot, paged);
  const copy = arrayIn(node, slot, dtype, shape);
  return (view?.isReadOnly ? readOnly(copy) : copy) as Stored;
}

/** What it takes to compute an element, in additions. A lone subscript stores nothing that is mere arithmetic. */
function costOf(context: Context, { shape, at }: ArrayValue): number {
  const isLone = context.scope.kind === "subscript";
  const costOfTerm = (term: Term): number => {
    if (term.kind === "reduce" || (term.kind === "apply" && SLOW_OPERATORS.includes(term.operator))) return 2 * CHEAP;
    if (term.kind === "load" && context.paged.includes(term.slot) && !isLone) return 2 * CHEAP;
    if (isLone || term.kind !== "apply" || term.operator === "cast") return 0;
    if (term.operator === "fromEnd") return CHEAP / 4;
    return /^(?:\/|\/\/|%|sqrt|hypot)$/.test(term.operator) ? CHEAP / 2 : term.type === "size" ? 0 : 1;
  };
  return termsUnder(at(coordinatesOf(loopsOver(shape))), isScalar).reduce((sum, term) => sum + costOfTerm(term), 0);
}

/** An array whose elements will each be used more than once. It is stored if they are costly. */
export function reused(context: Context, array: ArrayValue, why: string): ArrayValue {
  const isFree = array.shape.length === 0 || array.view?.memory.slot !== undefined;
  return isFree || costOf(context, array) <= CHEAP ? array : store(context, array, `it is costly, and ${why}`);
}

export function loadsPaged({ paged }: Context, { shape, at }: ArrayValue): boolean {
  if (paged.length === 0) return false;
  return loadsUnder(at(coordinatesOf(loopsOver(shape))), isScalar).some(({ slot }) => paged.includes(slot));
}

/** The loop of a reduction cannot wait for blocks, so what it would load from a paged operand is stored first. */
export function fetched(context: Context, array: ArrayValue): ArrayValue {
  return loadsPaged(context, array) ? store(context, copied(array.node, array), "it is read from a file") : array;
}

/** A stored array as a new object over its storage. */
export function arrayInputOf({ dtype, shape, view: { memory, locate } }: Stored): Input {
  const loops = loopsOver(shape);
  const layout = layoutOf(positionOf(memory.slot, locate(coordinatesOf(loops))), loops);
  return newArray(memory.slot, dtype, shape, layout?.strides, layout?.offset);
}

/** A stored array as a routine takes it. */
export function inputOf(array: Stored): Input {
  return array.view.locate === inPlace ? reference(array.view.memory.slot) : arrayInputOf(array);
}

/** Fills the array in a slot with the elements of `base` in C order, unless it is a view of them. */
function copyUnlessView(context: Context, slot: Slot, { dtype, shape, at, view }: Stored): void {
  const [isCopy, loops] = [define(context, "isCopy"), loopsOver(shape)];
  context.stages.push(
    call("differ", [reference(slot, "data"), reference(view.memory.slot, "data")], isCopy),
    fill(slot, dtype, loops, stored(at(coordinatesOf(loops)), dtype), argument(isCopy.slot, "bool")),
  );
}

/** The array that a routine gives, which may be a view of `base`. */
export function derived(
  context: Context,
  base: Stored,
  { node, dtype, shape }: Pick<ArrayValue, "node" | "dtype" | "shape">,
  routine: string,
  inputs: readonly Input[],
): ArrayValue {
  const why = "a view will do only if the strides allow it";
  const into = routine === "same" ? define(context, "view") : defineArray(context, "view", { node, dtype, shape }, why);
  context.stages.push(call(routine, inputs, into));
  if (routine !== "same") copyUnlessView(context, into.slot, base);
  context.bases.set(into.slot, baseOf(context, base.view.memory.slot));
  const array = arrayIn(node, into.slot, dtype, shape);
  return base.view.isReadOnly && routine === "same" ? readOnly(array) : array;
}
