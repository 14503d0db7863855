/** What happens to an array when it gets a name: it can then be used many times, written to, and outlive a write. */
import { variable } from "../../ir/build.js";
import { lengthOf } from "../../ir/formulas/index.js";
import { isScalar, type Term } from "../../ir/term.js";
import { rewriter, substitute, termsUnder } from "../../ir/walk.js";
import { countItems, type Context } from "../context.js";
import { derived, inputOf, loadsPaged, moved, pinned, reused, store, storeMemory } from "../memory.js";
import { inPlace, wholeOf } from "../operands.js";
import type { Use } from "../uses.js";
import { isSequence, type ArrayValue, type Coordinates, type Memory, type Value } from "../value.js";

/** A formula of more terms is stored, so that a long run of statements takes time in proportion to its text. */
const MAX_TERMS = 400;

/** An argument that is used once is measured only if its text is this long, as that of a deep nest of calls is. */
const LONG_TEXT = 200;

interface Formula {
  readonly at: (coordinates: Coordinates) => readonly Term[];
  readonly terms: readonly Term[];
}

function isScalarSize(term: Term): boolean {
  return term.type === "size" && isScalar(term);
}

/** Works a function of coordinates out once, so that it no longer depends on the values that it was made from. */
function formulaOf(context: Context, rank: number, compute: Formula["at"]): Formula {
  const variables = Array.from({ length: rank }, () => variable("i"));
  const given = compute(variables);
  const isSteady = (term: Term): boolean => context.steady.has(term) || isScalarSize(term);
  const terms = termsUnder(given, isSteady);
  // A size or an offset may be loaded from an array of rank 0, which a later statement can write to.
  const sizes = new Set([...given, ...terms.flatMap(({ args }) => args)].filter(isScalarSize));
  const pins = new Map([...sizes].map((size) => [size, pinned(context, size)]));
  const isPinned = [...pins].every(([size, own]) => size === own);
  const roots = isPinned
    ? given
    : given.map(
        rewriter(
          (term) => pins.get(term) ?? term,
          (term) => isSteady(term) && !pins.has(term),
        ),
      );
  return { at: (coordinates) => substitute(roots, variables, coordinates), terms };
}

function newMemory(context: Context, array: ArrayValue): ArrayValue {
  const { node, dtype, shape } = array;
  if (array.joined) return store(context, array, "it is put together from pieces");
  const { at, terms } = formulaOf(context, shape.length, array.at);
  const reads = terms.flatMap((term) => (term.kind === "load" ? term.slot : []));
  const memory: Memory = { node, dtype, shape, at, reads: [...new Set(reads)] };
  if (lengthOf(terms) > MAX_TERMS) storeMemory(context, memory, "its formula is very long");
  else context.unstored.push(memory);
  return wholeOf(memory);
}

function namedView(context: Context, array: ArrayValue): ArrayValue {
  const { node, shape, view } = array;
  if (!view) return newMemory(context, array);
  if (view.locate === inPlace) return array;
  const { at, terms } = formulaOf(context, shape.length, view.locate);
  if (terms.length <= MAX_TERMS)
    return moved(node, { ...wholeOf(view.memory), view: { ...view, locate: inPlace } }, shape, at);
  const base = store(context, array, "a very long chain of views is taken of it");
  return derived(context, base, array, "same", [inputOf(base)]);
}

/** Has the last element that was asked for at hand, so that `x * x` does not lower `x` twice. */
function remembered(array: ArrayValue): ArrayValue {
  let last: [Coordinates, readonly Term[]] | undefined;
  const at: ArrayValue["at"] = (coordinates) => {
    if (!last?.[0].every((coordinate, axis) => coordinate === coordinates[axis]))
      last = [coordinates, array.at(coordinates)];
    return last[1];
  };
  return array.view ? array : { ...array, at };
}

function isLong({ steady }: Context, { shape, at, view }: ArrayValue): boolean {
  if (shape.length === 0 || view) return false;
  const element = at(shape.map(() => variable("i")));
  return lengthOf(termsUnder(element, (term) => steady.has(term) || isScalarSize(term))) > MAX_TERMS;
}

/** The names of a definition end with its call, and it writes to nothing that they read. */
function localArray(context: Context, array: ArrayValue, count: number): ArrayValue {
  const [start, end] = array.node.span;
  const mayBeLong = count > 1 || (context.isProgram && end - start > LONG_TEXT);
  if (mayBeLong && isLong(context, array)) return store(context, array, "its formula is very long");
  if (count <= 1) return array;
  return remembered(context.scope.kind === "elementwise" ? array : reused(context, array, "a function needs it twice"));
}

function namedArray(context: Context, array: ArrayValue, use: Use): ArrayValue {
  if (array.form !== "array") return array;
  if (context.scope.kind !== "program") return localArray(context, array, use.count);
  if (array.flatOf) return context.call(array.node, "_flat", [namedArray(context, array.flatOf, use)]) as ArrayValue;
  const named = namedView(context, { ...array, shape: array.shape.map((size) => pinned(context, size)) });
  const { memory } = named.view as { memory: Memory };
  memory.lastUse = Math.max(memory.lastUse ?? 0, use.last);
  // To store what comes from a file would read all of it, though the uses may need little.
  const isReused = use.count - (use.shared ?? 0) > 1 && !loadsPaged(context, named);
  return isReused ? reused(context, named, "it is used more than once") : named;
}

/** The value as a name holds it. The items of a list or a dict are replaced in it, since another name may hold it too. */
export function named(context: Context, value: Value, use: Use): Value {
  if (value.kind === "array") return namedArray(context, value, use);
  if (context.scope.kind !== "program") return value;
  if (value.kind === "series") return { ...value, array: namedArray(context, value.array, use) };
  if (value.kind === "slice") {
    countItems(context, value.node, 3);
    const [start, stop, step] = [value.start, value.stop, value.step].map((part) => part && named(context, part, use));
    return { ...value, start, stop, step };
  }
  if (value.kind === "dict") {
    countItems(context, value.node, value.entries.size);
    for (const [key, item] of value.entries) value.entries.set(key, named(context, item, use));
  }
  if (isSequence(value)) {
    countItems(context, value.node, value.items.length);
    // `[x + 1] * 2` holds one array twice.
    const held = new Map([...new Set(value.items)].map((item) => [item, named(context, item, use)]));
    value.items.forEach((item, k) => (value.items[k] = held.get(item) ?? item));
  }
  return value;
}
