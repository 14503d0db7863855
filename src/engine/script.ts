/**
 * The call site of a program. It keeps a tree of what it has compiled: a call goes down it by the type of each operand,
 * and then by each value that decided the program's structure. Where the tree ends, lowering takes over and extends it.
 */
import { room } from "../../runtime/array/rooms.js";
import type { Place } from "../../runtime/errors/error.js";
import type { Scalar } from "../../runtime/scalar/operations.js";
import type { Program } from "../ir/program.js";
import type { Context } from "../lower/context.js";
import { lowerScript, type Caller } from "../lower/script.js";
import { usesOf, type Uses } from "../lower/uses.js";
import type { Script } from "../parser/ast.js";
import { keyIn, propertyOf, typeIn } from "./bound.js";
import { converting, releasing } from "./in-scope.js";
import { programFrom, segmentFrom, type Segment } from "./segments.js";

/** The tree is dropped when it has more ends than this. */
const MAX_VARIANTS = 256;

/** `call` is whatever the target needs of one call besides its slots. */
export type Run<Call> = (slots: unknown[], call: Call) => unknown;

/** Where a program runs. */
export interface Target<Call> {
  /** An operand, or a part of one, as the program takes it. */
  readonly bind: (value: unknown, place: Place, call: Call) => unknown;
  /** The run gives what `finish` makes of the value of the program, which has the stages of `context` from `first` on. */
  readonly compile: (program: Program, part: Part, finish?: Segment["keep"]) => Run<Call>;
}

export interface Part {
  readonly context: Context;
  readonly first: number;
}

/**
 * A step throws this to stop the call at once, as on a device when it has to wait. Whoever catches it finishes the step,
 * and unless that was the last, has the site `resume`.
 */
export class Interruption extends Error {
  /** Those of the steps before it. */
  answers: readonly unknown[] = [];
  isLast: boolean = false;
  /** What the call is to throw once the last step is done. */
  error: unknown;
}

interface Step<Call> {
  /** It gives the key of the next step, or if there are none the program's result. */
  readonly run: Run<Call>;
  readonly next?: Branches<Call>;
}

type Branches<Call> = Map<unknown, Step<Call>>;

/** A step that failed leads nowhere. Lowering then meets the same error, and runs the statements before it first. */
const FAILED = Symbol("failed");

export class ScriptSite<Call = void> {
  readonly script: Script;
  readonly uses: Uses;
  readonly #places: readonly Place[];
  readonly #target: Target<Call>;
  #root: Step<Call>;
  #variants = 0;

  constructor(script: Script, target: Target<Call>) {
    [this.script, this.uses, this.#target] = [script, usesOf(script.statements), target];
    this.#places = this.uses.operands.map(({ span }) => ({ source: script.source, span }));
    this.#root = this.#typing(0);
  }

  /** `slots` has the value of each operand, and is taken over. */
  run(slots: unknown[], call: Call): unknown {
    const [places, { bind }] = [this.#places, this.#target];
    converting(() => {
      for (let slot = 0; slot < places.length; slot++) slots[slot] = bind(slots[slot], places[slot], call);
    });
    return releasing(() => this.#descend(this.#root, slots, call, []));
  }

  /** Goes on with a call whose steps so far have given `answers`. */
  resume(slots: unknown[], call: Call, answers: unknown[]): unknown {
    let step = this.#root;
    for (const [k, answer] of answers.entries()) {
      const next = step.next?.get(answer);
      if (next) step = next;
      // If the tree has been dropped meanwhile, what is compiled now is not kept.
      else
        return this.#extend(
          slots,
          call,
          answers,
          (k === answers.length - 1 && step.next) || new Map<unknown, Step<Call>>(),
        );
    }
    return this.#descend(step, slots, call, answers);
  }

  #descend(from: Step<Call>, slots: unknown[], call: Call, answers: unknown[]): unknown {
    for (let step = from; ;) {
      const answer = answerOf(step, slots, call, answers);
      if (!step.next) return answer;
      answers.push(answer);
      const next = step.next.get(answer);
      if (!next) return this.#extend(slots, call, answers, step.next);
      step = next;
    }
  }

  /** The step that branches on an operand's type. A program with no operands gets one with a single branch, as its root. */
  #typing(slot: number): Step<Call> {
    return {
      run: slot < this.#places.length ? (slots): unknown => keyIn(slots, slot, true) : (): number => 0,
      next: new Map(),
    };
  }

  /** Lowers the program from its start. The steps that gave `answers` have been run, and the others are run as they are made. */
  #extend(slots: unknown[], call: Call, answers: unknown[], end: Branches<Call>): unknown {
    if (end.size > 0 && ++this.#variants >= MAX_VARIANTS) [this.#root, this.#variants] = [this.#typing(0), 0];
    const { bind, compile } = this.#target;
    let [asked, done] = [0, 0];
    const ask = (make: () => Step<Call>): unknown => {
      if (asked++ < answers.length) return answers[asked - 1];
      const step = make();
      if (answers.at(-1) !== FAILED) end.set(answers.at(-1), step);
      end = step.next ?? end;
      answers.push(answerOf(step, slots, call, answers));
      return answers.at(-1);
    };
    const count = this.#places.length;
    for (let slot = 0; slot < Math.max(count, 1); slot++) ask(() => this.#typing(slot));
    const caller: Caller = {
      types: this.#places.map((_, slot) => typeIn(slots, slot, true)),
      valueOf: (term, context) => {
        const first = done;
        done = context.stages.length;
        return ask(() => {
          const { program, keep } = segmentFrom(context, first, term);
          return { run: compile(program, { context, first }, keep), next: new Map() };
        }) as Scalar;
      },
      open: (from, key, into, { span }) => {
        const open = opening(from, key, into, { source: this.script.source, span }, bind);
        if (ask(() => ({ run: orFailed(open), next: new Map() })) === FAILED) open(slots, call);
        return typeIn(slots, into, false);
      },
    };
    const { context, result, error } = lowerScript(this.script, this.uses, caller);
    const rest = (): Step<Call> => ({ run: compile(programFrom(context, done, result), { context, first: done }) });
    if (!error) return ask(rest);
    if (done < context.stages.length && !(error instanceof Interruption)) answerOf(rest(), slots, call, answers, error);
    throw error as Error;
  }
}

/** Runs a step. `error` is what the call throws afterwards. */
function answerOf<Call>(step: Step<Call>, slots: unknown[], call: Call, answers: unknown[], error?: unknown): unknown {
  try {
    return step.run(slots, call);
  } catch (thrown) {
    throw thrown instanceof Interruption ? Object.assign(thrown, { answers, isLast: !step.next, error }) : thrown;
  }
}

// The steps are made out here, so that they keep no call's values and no lowering alive.

function opening<Call>(
  from: number,
  key: string | number,
  into: number,
  place: Place,
  bind: Target<Call>["bind"],
): Run<Call> {
  return (slots, call) => {
    slots[into] = converting(() => bind(propertyOf(slots[from] as object, key), place, call));
    // A getter may have called `w.tensor`.
    room?.keep();
    return keyIn(slots, into, false);
  };
}

function orFailed<Call>(run: Run<Call>): Run<Call> {
  return (slots, call) => {
    try {
      return run(slots, call);
    } catch {
      return FAILED;
    }
  };
}
