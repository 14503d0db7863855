/** What happens to an array when it gets a name: it can then be used many times, written to, and outlive a write. */
import { variable } from "../../ir/build.js";
import type { Term } from "../../ir/term.js";
import { substitute, termsUnder } from "../../ir/walk.js";
import { countItems, type Context } from "../context.js";
import { derived, inputOf, moved, reused, store, storeMemory } from "../memory.js";
import { inPlace, wholeOf } from "../operands.js";
import type { Use } from "../uses.js";
import { isSequence, type ArrayValue, type Coordinates, type Memory, type Value } from "../value.js";

/** A formula of more terms is stored, so that a long run of statements takes time in proportion to its text. */
const MAX_TERMS = 400;

interface Formula {
  readonly at: (coordinates: Coordinates) => readonly Term[];
  readonly terms: readonly Term[];
}

/** Works a function of coordinates out once, so that it no longer depends on the values that it was made from. */
function formulaOf(context: Context, rank: number, compute: Formula["at"]): Formula {
  const variables = Array.from({ length: rank }, () => variable("i"));
  const roots = compute(variables);
  const isSteady = (term: Term): boolean =>
    context.steady.has(term) || (term.type === "size" && term.variables.length === 0);
  return { at: (coordinates) => substitute(roots, variables, coordinates), terms: termsUnder(roots, isSteady) };
}

function newMemory(context: Context, array: ArrayValue): ArrayValue {
  const { node, dtype, shape } = array;
  if (array.joined) return store(context, array, "it is put together from pieces");
  const { at, terms } = formulaOf(context, shape.length, array.at);
  const reads = terms.flatMap((term) => (term.kind === "load" ? term.slot : []));
  const memory: Memory = { node, dtype, shape, at, reads: [...new Set(reads)] };
  if (terms.length > MAX_TERMS) storeMemory(context, memory, "its formula is very long");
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

function namedArray(context: Context, array: ArrayValue, { count, last }: Use): ArrayValue {
  const { kind } = context.scope;
  if (array.form !== "array") return array;
  // The names of a definition end with its call, and it writes to nothing that they read.
  if (kind !== "program")
    return count <= 1
      ? array
      : remembered(kind === "elementwise" ? array : reused(context, array, "a function needs it twice"));
  if (array.flatOf)
    return context.call(array.node, "_flat", [namedArray(context, array.flatOf, { count, last })]) as ArrayValue;
  const named = namedView(context, array);
  const { memory } = named.view as { memory: Memory };
  memory.lastUse = Math.max(memory.lastUse ?? 0, last);
  return count > 1 ? reused(context, named, "it is used more than once") : named;
}

/** The value as a name holds it. The items of a list are replaced in it, since another name may hold the same list. */
export function named(context: Context, value: Value, use: Use): Value {
  if (value.kind === "array") return namedArray(context, value, use);
  if (context.scope.kind !== "program") return value;
  if (value.kind === "series") return { ...value, array: namedArray(context, value.array, use) };
  if (value.kind === "dict") {
    countItems(context, value.node, value.entries.size);
    return { ...value, entries: new Map([...value.entries].map(([key, item]) => [key, named(context, item, use)])) };
  }
  if (isSequence(value)) {
    countItems(context, value.node, value.items.length);
    value.items.forEach((item, k) => (value.items[k] = named(context, item, use)));
  }
  return value;
}
