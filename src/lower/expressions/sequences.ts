/** Lists and tuples as arrays: what `np.asarray` makes of them. */
import { DTYPES, type DType } from "../../../runtime/array/dtypes.js";
import { checkRank } from "../../../runtime/array/layout.js";
import { anyOf, constant, entry, flatIndex, list, test, ZERO } from "../../ir/build.js";
import { select } from "./arithmetic.js";
import { countItems, isAtHand, placeOf, refusal, refuseIf, type Context } from "../context.js";
import { promote, promoteTypes, PYTHON_DTYPES, scalarType } from "./promote.js";
import type { Term } from "../../ir/term.js";
import { arrayValue, describe, isSequence, type ArrayValue, type Element, type Value } from "../value.js";

/** `choose` works every item out for each element, so its cost is quadratic. */
const MAX_CHOICES = 1000;

/** Chooses `elements[index]` by halving. */
function choose(index: Term, elements: readonly Element[], first: number = 0): Element {
  if (elements.length === 1) return elements[0];
  const half = elements.length >> 1;
  const isLow = test(index, "<", constant(first + half));
  const low = choose(index, elements.slice(0, half), first);
  const high = choose(index, elements.slice(half), first + half);
  return select(isLow, low, high);
}

/** Peels off the levels at which every item is a sequence. What is left are arrays, or a mix with them. */
function flatten(context: Context, value: Value): { sizes: number[]; leaves: readonly Value[] } {
  const sizes: number[] = [];
  let leaves: readonly Value[] = [value];
  while (leaves.length > 0 && leaves.every(isSequence)) {
    const { length } = leaves[0].items;
    const odd = leaves.find(({ items }) => items.length !== length);
    if (odd) {
      const summary = `a ragged list is no array: it has rows of lengths ${length} and ${odd.items.length}`;
      throw refusal(context, odd.node, "index-type", summary);
    }
    sizes.push(length);
    countItems(context, value.node, length * leaves.length);
    leaves = leaves.flatMap(({ items }) => items);
  }
  return { sizes, leaves };
}

function checkSameShape(context: Context, first: ArrayValue, other: ArrayValue): void {
  if (other.shape.length !== first.shape.length) {
    const summary = `a ragged list is no array: it has items of ranks ${first.shape.length} and ${other.shape.length}`;
    throw refusal(context, other.node, "index-type", summary);
  }
  const differences = other.shape.flatMap((size, k) =>
    size === first.shape[k] ? [] : test(size, "!=", first.shape[k]),
  );
  if (differences.length > 0) refuseIf(context, other.node, anyOf(differences), "ragged", first.shape, other.shape);
}

/** The items of a list are Python's numbers, whatever array they came from. Those of uint64 may be too large for int64. */
function widened(array: ArrayValue): ArrayValue {
  const { kind } = DTYPES[array.dtype];
  const dtype = kind === "object" || array.dtype === "uint64" ? array.dtype : PYTHON_DTYPES[kind];
  if (dtype === array.dtype) return array;
  return arrayValue(array.node, "array", dtype, array.shape, (at) => promote(array.at(at), dtype));
}

/** A number stays Python's. `convert` sees each item of a list first. */
export function toArray(context: Context, value: Value, convert?: (item: ArrayValue) => ArrayValue): ArrayValue {
  if (value.kind === "array") return value;
  if (value.kind === "series") return widened(value.array);
  if (!isSequence(value)) {
    const code = context.scope.kind === "subscript" ? "index-type" : "value";
    throw refusal(context, value.node, code, `${describe(value)} cannot stand where a number or an array must`);
  }
  const { sizes, leaves: all } = flatten(context, value);
  // `[x] * n` can be very long.
  const leaves = all.length > 1 && all.every((leaf) => leaf === all[0]) && context.isProgram ? [all[0]] : all;
  const items = leaves.map((leaf) => toArray(context, leaf, convert)).map((item) => convert?.(item) ?? item);
  for (const item of items) checkSameShape(context, items[0], item);
  const dtype = items.reduce<DType>((all, item) => promoteTypes(all, item.dtype), items[0]?.dtype ?? "int64");
  const outer = sizes.map((size) => constant(size));
  const shape = [...outer, ...(items[0]?.shape ?? [])];
  checkRank(shape.length, placeOf(context, value.node));

  const indexAt = (coordinates: readonly Term[]): Term =>
    leaves === all ? flatIndex(coordinates.slice(0, outer.length), outer) : ZERO;
  const elementsAt = (inner: readonly Term[]): Element[] => items.map((item) => promote(item.at(inner), dtype));
  if (DTYPES[dtype].lanes === 2 || !items.every((item) => isAtHand(context, item))) {
    if (items.length > MAX_CHOICES) {
      const summary = `a list that holds arrays, or elements on a device, has at most ${MAX_CHOICES} items`;
      throw refusal(context, value.node, "limit", summary, "pass it in as one operand");
    }
    return arrayValue(value.node, "array", dtype, shape, (at) =>
      choose(indexAt(at), elementsAt(at.slice(outer.length))),
    );
  }
  const scalars = list(
    elementsAt([]).map(([term]) => term),
    scalarType(dtype),
  );
  return arrayValue(value.node, "array", dtype, shape, (at) => [entry(scalars, indexAt(at))]);
}
