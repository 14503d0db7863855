/** From a program's text, as a tree, to stages. */
import { IndexingError } from "../../runtime/errors/error.js";
import type { ResultKind } from "../../runtime/program/results.js";
import { forgetTerms } from "../ir/build.js";
import type { Input, OperandType } from "../ir/program.js";
import { call, define, newArray, reference } from "../ir/stages.js";
import type { Slot } from "../ir/term.js";
import type { Node, Script } from "../parser/ast.js";
import { countItems, refusal, type Context, type Oracle } from "./context.js";
import { promote } from "./expressions/promote.js";
import { checkNames } from "./functions/check.js";
import { arrayInputOf, copied, store } from "./memory.js";
import { inPlace, operandValue } from "./operands.js";
import { startLowering } from "./start.js";
import { bind, execute } from "./statements/execute.js";
import { keyOf, type Uses } from "./uses.js";
import { describe, numberValue, type ArrayValue, type Memory, type Value } from "./value.js";

/** How deep tuples, lists and dicts may nest in a binding or a result. They are gone through by recursion. */
const MAX_DEPTH = 64;

/** All that a program knows of a value that is bound. `same` is the array that an earlier slot holds. */
export type BoundType =
  | OperandType
  | { readonly kind: "complex" | "slice" | "ellipsis" | "object" | "unbound" }
  | { readonly kind: "tuple" | "list"; readonly length: number }
  | { readonly kind: "string"; readonly text: string }
  | { readonly kind: "same"; readonly slot: Slot };

/** The call that a program is lowered for. */
export interface Caller extends Pick<Oracle, "valueOf" | "fix"> {
  /** Those of the operands, which are in the slots from 0 on. */
  readonly types: readonly BoundType[];
  /** Puts an own property of what is in a slot into another slot, and gives its type. */
  readonly open?: (from: Slot, key: string | number, into: Slot, node: Node) => BoundType;
  /** The operands that are fetched in blocks. Stages that write to one cannot be run. */
  readonly paged?: readonly Slot[];
}

export interface Lowered {
  readonly context: Context;
  /** What the last stage is to return, and the value that it stands for. */
  readonly result?: Input;
  readonly value?: Value;
  /** If a statement was refused. The stages of those before it are whole. */
  readonly error?: unknown;
}

function boundValue(
  context: Context,
  caller: Caller,
  node: Node,
  slot: Slot,
  type: BoundType,
  depth: number = 0,
): Value {
  if (depth > MAX_DEPTH)
    throw refusal(context, node, "limit", `this value holds itself, or is nested more than ${MAX_DEPTH} deep`);
  const part = (key: string | number): Value => partOf(context, caller, node, slot, key, depth + 1) as Value;
  switch (type.kind) {
    case "complex": {
      const [[real], [imaginary]] = ["re", "im"].map((key) => (part(key) as ArrayValue).at([]));
      return numberValue(node, "complex128", ...promote([real, imaginary], "complex128"));
    }
    case "tuple":
    case "list":
      countItems(context, node, 100 * type.length);
      return { kind: type.kind, node, items: Array.from({ length: type.length }, (_, k) => part(k)) };
    case "slice":
      return { kind: "slice", node, start: part(0), stop: part(1), step: part(2) };
    case "string":
      return { kind: "string", node, text: type.text };
    case "object":
      return { kind: "object", node, slot };
    case "ellipsis":
      return { kind: "ellipsis", node };
    case "same":
      return boundValue(context, caller, node, type.slot, caller.types[type.slot]);
    case "unbound":
      return { kind: "none", node };
    default:
      return operandValue(slot, type)(node);
  }
}

function partOf(
  context: Context,
  caller: Caller,
  node: Node,
  from: Slot,
  key: string | number,
  depth: number = 0,
): Value | undefined {
  const into = context.freeSlot++;
  const type = caller.open?.(from, key, into, node);
  return !type || type.kind === "unbound" ? undefined : boundValue(context, caller, node, into, type, depth);
}

/** Counts the arrays in a value that are views of each memory. */
function countViews(
  context: Context,
  value: Value | undefined,
  counts: Map<Memory, number>,
  depth: number = 0,
): Map<Memory, number> {
  if (!value) return counts;
  if (depth > MAX_DEPTH)
    throw refusal(context, value.node, "limit", `the result is nested more than ${MAX_DEPTH} deep`);
  countItems(context, value.node, 20);
  if (value.kind === "array" && value.view) counts.set(value.view.memory, (counts.get(value.view.memory) ?? 0) + 1);
  const parts =
    value.kind === "slice"
      ? [value.start, value.stop, value.step]
      : value.kind === "dict"
        ? value.entries.values()
        : "items" in value
          ? value.items
          : [];
  for (const part of parts) countViews(context, part, counts, depth + 1);
  return counts;
}

/**
 * Of an array that is not stored yet, only the part that a result shows need be, if no other result is a view of it. A
 * read-only view may show each element many times.
 */
function isOnlyView({ view }: ArrayValue, views: ReadonlyMap<Memory, number>): boolean {
  return !!view && view.memory.slot === undefined && !view.isReadOnly && views.get(view.memory) === 1;
}

/** Stores what has to be, and gives the value as JavaScript gets it. */
function resultInput(
  context: Context,
  value: Value,
  views: ReadonlyMap<Memory, number> = countViews(context, value, new Map()),
): Input {
  const made = (kind: ResultKind, ...parts: Input[]): Input => {
    const into = define(context, "result");
    context.stages.push(call("resultOf", [kind, ...parts], into));
    return reference(into.slot);
  };
  const inner = (item: Value | undefined): Input => (item ? resultInput(context, item, views) : made("none"));
  switch (value.kind) {
    case "array": {
      const { form, dtype, shape } = value;
      if (form === "number") {
        const element = value.at([]);
        return dtype === "float64"
          ? element[0]
          : made(dtype === "bool" ? "bool" : dtype === "int64" ? "int" : "complex", ...element);
      }
      const array = store(context, isOnlyView(value, views) ? copied(value.node, value) : value, "it is a result");
      const { memory, locate } = array.view;
      const isNew = locate === inPlace && context.bases.get(memory.slot) === memory.slot;
      return isNew ? newArray(memory.slot, dtype, shape) : arrayInputOf(array);
    }
    case "series":
      // A range can be longer than any list. `tolist` refuses that before the array is made.
      context.call(value.node, ".tolist", [value.array]);
      return made("items", inner(value.array));
    case "list":
      return value.items.map(inner);
    case "tuple":
      return made("tuple", value.items.map(inner));
    case "dict":
      return made(
        "dict",
        [...value.entries].map(([key, item]) => [key, inner(item)]),
      );
    case "slice":
      return made("slice", inner(value.start), inner(value.stop), inner(value.step));
    case "dtype":
      return value.dtype;
    case "string":
      return value.text;
    case "object":
      return reference(value.slot);
    case "none":
    case "ellipsis":
      return made(value.kind);
    case "global":
      throw refusal(context, value.node, "value", `${describe(value)} cannot be a result`, "is it meant to be called?");
  }
}

/** An error that folding throws has no place yet, and a text can nest deeper than the stack. */
function placed({ source, statement: { span } }: Context, error: unknown): unknown {
  const place = span && { source, span };
  if (error instanceof RangeError)
    return new IndexingError("limit", "this statement is nested too deeply", place, "split it up");
  return error instanceof IndexingError && !error.span ? new IndexingError(error.code, error.message, place) : error;
}

/** Unknown names, functions and keywords are thrown. Any other error is given with the stages before it. */
export function lowerScript({ source, statements }: Script, { operands, uses }: Uses, caller: Caller): Lowered {
  forgetTerms();
  // Each property is read once, so that a write to the array or list that is made of it is not lost.
  const properties = new Map<string, Value | undefined>();
  const context: Context = startLowering({
    source,
    scope: { kind: "program", names: new Map(), uses },
    freeSlot: operands.length,
    paged: caller.paged,
    oracle: {
      valueOf: caller.valueOf,
      fix: caller.fix,
      propertyOf: ({ slot }, name, node) => {
        const key = `${slot}.${name}`;
        if (!properties.has(key)) properties.set(key, partOf(context, caller, node, slot, name));
        const value = properties.get(key);
        return value && { ...value, node };
      },
    },
  });
  const isBound = (slot: Slot): boolean => caller.types[slot].kind !== "unbound";
  checkNames(context, statements, operands.filter((_, slot) => isBound(slot)).map(keyOf));
  try {
    operands.forEach((node, slot) => {
      if (isBound(slot))
        bind(context, keyOf(node), boundValue(context, caller, node, slot, caller.types[slot]), uses.get(node));
    });
    const last = execute(context, statements);
    // A call that writes has no value, though Python says None.
    const value = last?.kind === "none" && last.node.kind === "call" ? undefined : last;
    return { context, value, result: value && resultInput(context, value) };
  } catch (error) {
    return { context, error: placed(context, error) };
  }
}
