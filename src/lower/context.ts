/** The state of one lowering: its names, and the stages so far. */
import { IndexingError, type ErrorCode, type Place, type Span } from "../../runtime/errors/error.js";
import type { Fault } from "../../runtime/errors/faults.js";
import type { Scalar } from "../../runtime/scalar/operations.js";
import { apply, constant, FALSE, field, ONE, test, TRUE } from "../ir/build.js";
import type { Check, Definition, Loop, Stage } from "../ir/program.js";
import { call, coordinatesOf, define, fill, loopsOver, reference, type Slots } from "../ir/stages.js";
import type { Slot, Term } from "../ir/term.js";
import type { Node } from "../parser/ast.js";
import type { Subscript } from "./indexing/subscript.js";
import type { Transform } from "./indexing/transform.js";
import type { Use } from "./uses.js";
import type { ArrayValue, Memory, ObjectValue, Value } from "./value.js";

/** The most elements of an array that a text can ask for. It may never be stored, so no allocation would stop it. */
const MAX_ELEMENTS = 2 ** 32;

/** Tuples and lists are made item by item while lowering, and a short text can ask for very long ones. */
const MAX_ITEMS = 2 ** 22;

/** The text that is being lowered: a user's, or the definition of a function that it calls. */
export interface Scope {
  /** A lone subscript keeps exact integers. Definitions may use helpers, and those of `elementwise` ones store nothing. */
  readonly kind: "subscript" | "program" | "definition" | "elementwise";
  /** A hole's name is its number. */
  readonly names: Map<string, (node: Node) => Value>;
  /** By the name that is assigned to. */
  readonly uses?: ReadonlyMap<Node, Use>;
}

/** What lowering can find out about the call that it is for. What it makes is then good for calls with the same answers. */
export interface Oracle {
  /** The value of a scalar after the stages so far, or null if it cannot be known. */
  readonly valueOf: (term: Term, context: Context) => Scalar | null;
  /** What a user can do about a value that cannot be known. */
  readonly fix?: string;
  readonly propertyOf?: (object: ObjectValue, name: string, node: Node) => Value | undefined;
}

/** A subscript of a program, for `explain`. */
export interface Planned {
  readonly node: Node;
  readonly target: ArrayValue;
  readonly subscript: Subscript;
  readonly transforms: readonly Transform[];
}

/** An array that a program allocates, for `explain`. `why` ends the sentence "It is stored because". */
export interface Allocation extends Pick<ArrayValue, "node" | "dtype" | "shape"> {
  readonly slot: Slot;
  readonly why: string;
}

/** The statement that is being lowered. */
interface Current {
  readonly span?: Span;
  /** The expression whose value it gives or names. */
  readonly value?: Node;
  /** Whether it has several targets, which it assigns to one after the other. */
  readonly isStepwise?: boolean;
  /** The number of the first statement whose values a write has to leave as they are. */
  readonly keepFrom: number;
}

export interface Context extends Slots {
  readonly source: string;
  /** False of a lone subscript, which writes to nothing that it reads, and so need not know what is a view. */
  readonly isProgram: boolean;
  /** Whether an element such as `i[0]` is at hand in time to make a view with it. On a device it is not. */
  readonly readsElements: boolean;
  readonly oracle: Oracle;
  /** The operands that are fetched in blocks. */
  readonly paged: readonly Slot[];
  /** Calls a function of the language by its full name. */
  readonly call: (node: Node, name: string, args: readonly Value[], keywords?: ReadonlyMap<string, Value>) => Value;
  readonly stages: Stage[];
  readonly planned: Planned[];
  readonly allocations: Allocation[];
  /** For each statement that was begun, the number of its first stage. */
  readonly starts: { readonly stage: number; readonly span: Span }[];
  /** The operators and calls of a program's text that give float64 or complex128 arrays. A device's refusal points at one. */
  readonly doubles: Node[];
  scope: Scope;
  statement: Current;
  /** The named arrays that are not stored. */
  unstored: Memory[];
  /** For each slot of an array that the program made: itself if it was allocated, else the slot that it may be a view of. */
  readonly bases: Map<Slot, Slot>;
  /** The bases of the arrays that are written to. */
  readonly written: Set<Slot>;
  /** The scalars that no write can change, each with the length of its longest chain of operations. */
  readonly steady: Map<Term, number>;
  readonly decided: Map<Term, Scalar>;
  /** The masks that were made since the last write, by their shape and condition over `maskLoops`. */
  readonly masks: Map<string, Slot>;
  readonly maskLoops: Loop[];
  itemCount: number;
}

/** Whether a value is one scalar that the host knows before any loop runs. */
export function isAtHand(context: Context, { form, shape }: ArrayValue): boolean {
  return form === "number" || (context.readsElements && shape.length === 0);
}

export function placeOf({ source }: Context, { span }: Node): Place {
  return { source, span };
}

/** An error that the structure of the expression and the types of its operands decide. */
export function refusal(context: Context, node: Node, code: ErrorCode, summary: string, note?: string): IndexingError {
  return new IndexingError(code, summary, placeOf(context, node), note);
}

/** An error that sizes or scalars decide, and so the call. */
export function refuseIf(
  context: Context,
  { span }: Node,
  fails: Term,
  fault: Fault,
  ...details: Check["details"]
): void {
  if (fails !== FALSE)
    context.stages.push({ kind: "check", when: TRUE, loops: [], filter: fails, fault, details, span });
}

/** As `refuseIf`, for a rule that has no fault of its own. `violation` says how a message is written. */
export function violateIf(
  context: Context,
  { span }: Node,
  fails: Term,
  words: NonNullable<Check["words"]>,
  ...details: Check["details"]
): void {
  if (fails !== FALSE)
    context.stages.push({
      kind: "check",
      when: TRUE,
      loops: [],
      filter: fails,
      fault: "violation",
      words,
      details,
      span,
    });
}

/** The value of a scalar that decides what is lowered, such as an axis or the condition of a branch. */
export function decide(context: Context, node: Node, term: Term): Scalar {
  if (term.kind === "constant") return term.value;
  const value = context.decided.get(term) ?? context.oracle.valueOf(term, context);
  if (value === null) {
    const summary = `the structure of the ${context.isProgram ? "program" : "index"} depends on this value`;
    throw refusal(context, node, "unsupported", summary, context.oracle.fix ?? "write it out, or run the line with nd");
  }
  context.decided.set(term, value);
  return value;
}

/** Counts items that are about to be made or visited. */
export function countItems(context: Context, node: Node, count: number): void {
  context.itemCount += count;
  if (!(context.itemCount <= MAX_ITEMS))
    throw refusal(context, node, "limit", `tuples and lists have at most ${MAX_ITEMS} items in all`, "use an array");
}

/** Whether a shape has more than `limit` elements. It counts in floats, since the number may be far past any size. */
export function exceeds(shape: readonly Term[], limit: Term): Term {
  const float = (term: Term): Term => apply("cast", "float64", term);
  const [first = ONE, ...rest] = shape;
  return test(
    rest.reduce((product, size) => apply("*", "float64", product, float(size)), float(first)),
    ">",
    float(limit),
  );
}

export function limitElements(context: Context, node: Node, shape: readonly Term[], most: number = MAX_ELEMENTS): void {
  const limit = constant(most);
  refuseIf(context, node, exceeds(shape, limit), "tooLarge", shape, limit);
}

/** A slot for a routine to put a new array in. */
export function defineArray(
  context: Context,
  name: string,
  { node, dtype, shape }: Omit<Allocation, "slot" | "why">,
  why: string,
): Definition {
  const into = define(context, name);
  context.allocations.push({ slot: into.slot, node, dtype, shape, why });
  context.bases.set(into.slot, into.slot);
  return into;
}

/** Stores a condition as one bit for each element, and counts them. A program stores the same mask only once. */
export function addMask(
  context: Context,
  node: Node,
  shape: readonly Term[],
  conditionAt: (coordinates: readonly Term[]) => Term,
): { slot: Slot; count: Term } {
  const { masks, maskLoops } = context;
  const loops = loopsOver(shape).map((loop, axis) =>
    context.isProgram ? { ...(maskLoops[axis] ??= loop), size: loop.size } : loop,
  );
  const condition = conditionAt(coordinatesOf(loops));
  const key = [condition, ...shape].map(({ id }) => id).join();
  let slot = context.isProgram ? masks.get(key) : undefined;
  if (slot === undefined) {
    limitElements(context, node, shape);
    const mask = defineArray(
      context,
      "mask",
      { node, dtype: "bool", shape },
      "its true elements have to be counted; each takes one bit",
    );
    masks.set(key, (slot = mask.slot));
    context.stages.push(call("emptyMask", [shape], mask), fill(slot, "bit", loops, [condition]));
    context.stages.push(call("countMask", [reference(slot)]));
  }
  return { slot, count: field(slot, "count") };
}
