/** A program's writes. What is written is always what was there before the statement, however the views overlap. */
import { layoutOf, positionOf } from "../../ir/affine.js";
import { allOf, argument, load, test, TRUE, unravel, ZERO } from "../../ir/build.js";
import type { Input, Kernel, Loop } from "../../ir/program.js";
import { call, coordinatesOf, define, loopsOver, newArray, reference, shapeOf } from "../../ir/stages.js";
import { isScalar, type Load, type Slot, type Term, type Variable } from "../../ir/term.js";
import { bodyOf, loadsUnder, mapStage, rewriter, termsUnder } from "../../ir/walk.js";
import type { Node } from "../../parser/ast.js";
import { defineArray, refusal, type Context } from "../context.js";
import { broadcastTo } from "../expressions/broadcast.js";
import { asArray } from "../expressions/conversions.js";
import { castsWithinKind, promote, stored } from "../expressions/promote.js";
import type { Selection } from "../expressions/subscripts.js";
import { mayRepeat } from "../indexing/subscript.js";
import { baseOf, copied, ownerOf, store, storeMemory } from "../memory.js";
import { elementIn, inPlace, oldElement, shapeIn } from "../operands.js";
import { arrayValue, describe, integerValue, tupleValue, type ArrayValue, type Value, type View } from "../value.js";
import { withoutMask } from "./masked.js";

/** Some elements of an array. Without a `subscript`, each is selected once. */
export type Target = Omit<Selection, "subscript"> & Partial<Pick<Selection, "subscript">>;

export function allOfArray(array: ArrayValue): Target {
  return { array, shape: array.shape, locate: inPlace };
}

function viewToWrite(context: Context, array: ArrayValue): View {
  const { node, form, view } = array;
  if (form !== "array") throw refusal(context, node, "value", `${describe(array)} cannot be written to`);
  if (view?.isReadOnly) throw refusal(context, node, "value", "this view is read-only", "copy it first");
  if (view) return view;
  const fix = "put both indices in one subscript, or give the copy a name first";
  throw refusal(context, node, "value", "this is a copy, so writing to it would change nothing", fix);
}

/** Stores each named array that is still needed and is computed from what is about to be written. */
function storeReaders(context: Context, slot: Slot): void {
  const owner = ownerOf(context, slot);
  context.masks.clear();
  context.unstored = context.unstored.filter((memory) => {
    if (memory.slot !== undefined || (memory.lastUse ?? 0) < context.statement.keepFrom) return false;
    if (!memory.reads?.some((own) => ownerOf(context, own) === owner)) return true;
    storeMemory(context, memory, "what it is computed from may be written to before it is used");
    return false;
  });
}

/** The elements that a load goes through, if they lie as in a view. */
function viewOf({ slot, cell, args }: Load, loops: readonly Loop[]): Input {
  const layout = layoutOf(positionOf(slot, args), loops);
  return layout && newArray(slot, cell as "bool", layout.shape, layout.strides, layout.offset);
}

/** The loads that a kernel's own stores may change. Scalars are loaded before the first store. */
function exposedLoads(context: Context, kernel: Kernel): Load[] {
  const { place, visits } = kernel;
  const isOwnElement = ({ slot, args }: Load): boolean =>
    visits === "distinct" && slot === place.slot && args.every((at, axis) => at === place.args[axis]);
  const owner = ownerOf(context, place.slot);
  const loads = loadsUnder(bodyOf(kernel), isScalar).map((own) => load(own));
  return [...new Set(loads)].filter((own) => ownerOf(context, own.slot) === owner && !isOwnElement(own));
}

/** The addresses decide. If the views overlap, the kernel stores to a new array, which is then copied to the target. */
function writeView(context: Context, node: Node, kernel: Kernel, exposed: readonly Load[], view: Input): void {
  const { place, loops } = kernel;
  const views = exposed.map((own) => viewOf(own, loops));
  const others = exposed.flatMap(({ slot }, k) => (views[k] ? [] : reference(slot)));
  const target = define(context, "target");
  const dtype = place.cell as "bool";
  const why = "it may overlap its target; if it does not, nothing is allocated";
  const into = defineArray(context, "out", { node, dtype, shape: shapeOf(loops) }, why);
  const isApart = define(context, "isApart");
  const element = { ...place, slot: into.slot, args: coordinatesOf(loops) };
  context.stages.push(
    call("same", [view], target),
    call("destination", [reference(target.slot), views.filter(Boolean), others], into),
    { ...kernel, place: load(element) },
    call("differ", [reference(into.slot), reference(target.slot)], isApart),
    {
      ...kernel,
      when: test(kernel.when, "&", argument(isApart.slot, "bool")),
      value: elementIn(into.slot, dtype, element.args),
    },
  );
}

/** Each array that is exposed is copied first, if it does overlap the target. */
function writeApart(context: Context, node: Node, kernel: Kernel, exposed: readonly Load[]): void {
  const copies = new Map<Slot, Slot>();
  for (const { slot, cell, args } of exposed) {
    if (copies.has(slot)) continue;
    const why = "the write reads an array that may overlap its target; if it does not, nothing is allocated";
    const copy = defineArray(
      context,
      "unchanged",
      { node, dtype: cell as "bool", shape: shapeIn(slot, args.length) },
      why,
    );
    context.stages.push(call("apart", [reference(slot), reference(kernel.place.slot)], copy));
    copies.set(slot, copy.slot);
  }
  const change = rewriter((term) => {
    const slot = term.kind === "load" && copies.get(term.slot);
    return slot ? load({ ...term, slot }, term.lane, term.type) : term;
  }, isScalar);
  const place = load({ ...kernel.place, args: kernel.place.args.map(change) });
  context.stages.push({ ...mapStage(kernel, change), place });
}

/** All else that can go wrong is checked before a kernel starts. */
function mayThrow({ filter, value }: Kernel): boolean {
  const comparesObjects = ({ type, args }: Term): boolean => type !== "object" && args[0]?.type === "object";
  return termsUnder([filter, ...value], isScalar).some(comparesObjects);
}

/** Stores `value`, which has the target's shape. It may depend on `old`, which is what each place holds at the time. */
function writeElements(
  context: Context,
  target: Target,
  value: ArrayValue,
  old: readonly Variable[],
  when: Term = TRUE,
): void {
  const { memory, locate } = viewToWrite(context, target.array);
  const slot = storeMemory(context, memory, "it is written to");
  storeReaders(context, slot);
  context.written.add(baseOf(context, slot));
  const loops = loopsOver(target.shape);
  const coordinates = coordinatesOf(loops);
  const place = load({ slot, cell: memory.dtype, by: "coordinates", args: locate(target.locate(coordinates)) });
  const visits = target.subscript && mayRepeat(target.subscript) ? "repeats" : "distinct";
  const kernelOf = ({ at }: ArrayValue): Kernel => {
    return {
      kind: "kernel",
      when,
      loops,
      filter: TRUE,
      place,
      value: stored(at(coordinates), memory.dtype),
      old,
      visits,
      span: target.array.node.span,
    };
  };
  const isSafe = (filtered: Kernel): boolean =>
    !mayThrow(filtered) &&
    exposedLoads(context, filtered).every((own) => baseOf(context, own.slot) !== baseOf(context, slot));
  const direct = withoutMask(context, kernelOf(value), isSafe);
  const kernel =
    old.length === 0 && mayThrow(direct)
      ? kernelOf(store(context, copied(value.node, value), "comparing objects may fail half way"))
      : direct;
  const exposed = exposedLoads(context, kernel);
  const view = old.length === 0 && visits === "distinct" && kernel.loops === loops ? viewOf(place, loops) : undefined;
  if (exposed.length === 0) return void context.stages.push(kernel);
  if (view) return writeView(context, value.node, kernel, exposed, view);
  // Storing the value costs less than copying all of the target, which may be far larger.
  const isExposed = (own: Load): boolean => own.slot === slot && exposed.includes(load(own));
  const readsTarget = old.length === 0 && loadsUnder(kernel.value, isScalar).some(isExposed);
  const safe = readsTarget
    ? kernelOf(store(context, copied(value.node, value), "it is computed from its target"))
    : kernel;
  writeApart(context, value.node, safe, exposedLoads(context, safe));
}

/** `target = value`, which casts as `astype` does. */
export function assign(context: Context, target: Target, given: Value): void {
  const { array, shape, subscript } = target;
  const [value, { flatOf }] = [asArray(context, given, array.dtype), array];
  const [only, other] = subscript?.items ?? [];
  const isMasked = only?.kind === "mask" && !other && only.taken === array.shape.length;
  const most = subscript?.gives === "scalar" ? 0 : isMasked ? 1 : Infinity;
  if (value.shape.length > most && (!flatOf || most === 0)) {
    const what = most ? "the elements that a mask selects take" : "one element takes";
    throw refusal(
      context,
      given.node,
      "broadcast",
      `${what} a value of rank ${most} at most, not ${value.shape.length}`,
    );
  }
  if (!flatOf) return writeElements(context, target, broadcastTo(context, given.node, value, shape), []);
  // `x.flat[…] = value` repeats the value as often as it takes. An empty one changes nothing.
  const { node } = given;
  const sizes = tupleValue(
    node,
    shape.map((size) => integerValue(node, size)),
  );
  const cycled = value.shape.length > 0 ? (context.call(node, "np.resize", [value, sizes]) as ArrayValue) : value;
  const isFilled = allOf(value.shape.map((size) => test(size, ">", ZERO)));
  const locate: Target["locate"] = (at) => unravel(target.locate(at)[0], flatOf.shape);
  writeElements(context, { ...target, array: flatOf, locate }, broadcastTo(context, node, cycled, shape), [], isFilled);
}

/** The result of `op=`, or of a function with `out`. NumPy neither broadcasts the target nor casts down to it. */
export function assignResult(context: Context, node: Node, target: Target, result: ArrayValue): void {
  const { dtype } = target.array;
  if (!castsWithinKind(result.dtype, dtype)) {
    const fix = "write x = x + y, which makes a new array, or convert with astype";
    throw refusal(context, node, "value", `the result is ${result.dtype}, which cannot be put back into ${dtype}`, fix);
  }
  if (result.shape.length > target.shape.length)
    throw refusal(
      context,
      node,
      "broadcast",
      `the result has rank ${result.shape.length}, but its target has ${target.shape.length}`,
    );
  assign(context, { ...target, subscript: target.subscript && { ...target.subscript, items: [] } }, result);
}

/** `np.add.at` and its kin: each place is combined with its value in turn, however often it is selected. */
export function accumulate(
  context: Context,
  target: Target,
  value: ArrayValue,
  combine: (old: ArrayValue, value: ArrayValue) => ArrayValue,
): void {
  const { node, dtype } = target.array;
  const old = oldElement(dtype);
  const held = arrayValue(node, "array", dtype, target.shape, () => promote(old, dtype));
  const spread = value.form === "number" ? value : broadcastTo(context, value.node, value, target.shape);
  writeElements(context, target, combine(held, spread), old);
}
