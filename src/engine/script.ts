/**
 * The call site of a program. It keeps a tree of what it has compiled: a call goes down it by the type of each operand,
 * and then by each value that decided the program's structure. Where the tree ends, lowering takes over and extends it.
 */
import { room } from "../../runtime/array/rooms.js";
import type { Strided } from "../../runtime/array/strided.js";
import type { Place } from "../../runtime/errors/error.js";
import type { Scalar } from "../../runtime/scalar/operations.js";
import type { Program } from "../ir/program.js";
import { lowerScript, type Caller } from "../lower/script.js";
import { usesOf, type Uses } from "../lower/uses.js";
import type { Script } from "../parser/ast.js";
import { boundOf, keyIn, propertyOf, typeIn } from "./bound.js";
import { converting, releasing } from "./in-scope.js";
import { cpuKernel } from "./kernels.js";
import { programFrom, segmentFrom } from "./segments.js";

/** The tree is dropped when it has more ends than this. */
const MAX_VARIANTS = 256;

type Run = (slots: unknown[]) => unknown;

interface Step {
  /** It gives the key of the next step, or if there are none the program's result. */
  readonly run: Run;
  readonly next?: Branches;
}

type Branches = Map<unknown, Step>;

/** A step that failed leads nowhere. Lowering then meets the same error, and runs the statements before it first. */
const FAILED = Symbol("failed");

export class ScriptSite {
  readonly script: Script;
  readonly uses: Uses;
  readonly #places: readonly Place[];
  readonly #Result: typeof Strided;
  #root: Step;
  #variants = 0;

  /** The arrays that the program gives are instances of `Result`. */
  constructor(script: Script, Result: typeof Strided) {
    [this.script, this.uses, this.#Result] = [script, usesOf(script.statements), Result];
    this.#places = this.uses.operands.map(({ span }) => ({ source: script.source, span }));
    this.#root = this.#typing(0);
  }

  /** `slots` has the value of each operand, and is taken over. */
  run(slots: unknown[]): unknown {
    const places = this.#places;
    converting(() => {
      for (let slot = 0; slot < places.length; slot++) slots[slot] = boundOf(slots[slot], places[slot]);
    });
    return releasing(() => this.#descend(slots));
  }

  #descend(slots: unknown[]): unknown {
    const answers: unknown[] = [];
    for (let step = this.#root; ;) {
      const answer = step.run(slots);
      if (!step.next) return answer;
      answers.push(answer);
      const next = step.next.get(answer);
      if (!next) return this.#extend(slots, answers, step.next);
      step = next;
    }
  }

  /** The step that branches on an operand's type. A program with no operands gets one with a single branch, as its root. */
  #typing(slot: number): Step {
    return {
      run: slot < this.#places.length ? (slots): unknown => keyIn(slots, slot, true) : (): number => 0,
      next: new Map(),
    };
  }

  /** The text is an argument, since a long program may have thousands of segments, and each would hold a copy. */
  #compile(program: Program): Run {
    return running(cpuKernel({ ...program, parameters: ["sourceText"] }, this.#Result), program.source);
  }

  /** Lowers the program from its start. The steps that gave `answers` have been run, and the others are run as they are made. */
  #extend(slots: unknown[], answers: unknown[], end: Branches): unknown {
    if (++this.#variants > MAX_VARIANTS) [this.#root, this.#variants] = [this.#typing(0), 0];
    let [asked, done] = [0, 0];
    const ask = (make: () => Step): unknown => {
      if (asked++ < answers.length) return answers[asked - 1];
      const step = make();
      if (answers.at(-1) !== FAILED) end.set(answers.at(-1), step);
      end = step.next ?? end;
      answers.push(step.run(slots));
      return answers.at(-1);
    };
    const count = this.#places.length;
    for (let slot = 0; slot < Math.max(count, 1); slot++) ask(() => this.#typing(slot));
    const caller: Caller = {
      types: this.#places.map((_, slot) => typeIn(slots, slot, true)),
      valueOf: (term, context) => {
        const first = done;
        done = context.stages.length;
        return ask(() => this.#deciding(segmentFrom(context, first, term))) as Scalar;
      },
      open: (from, key, into, { span }) => {
        const open = opening(from, key, into, { source: this.script.source, span });
        if (ask(() => ({ run: orFailed(open), next: new Map() })) === FAILED) open(slots);
        return typeIn(slots, into, false);
      },
    };
    const { context, result, error } = lowerScript(this.script, this.uses, caller);
    if (!error) return ask(() => ({ run: this.#compile(programFrom(context, done, result)) }));
    if (done < context.stages.length) this.#compile(programFrom(context, done, undefined))(slots);
    throw error as Error;
  }

  #deciding({ program, keep }: ReturnType<typeof segmentFrom>): Step {
    return { run: keeping(this.#compile(program), keep), next: new Map() };
  }
}

// The steps are made out here, so that they keep no call's values and no lowering alive.

function running(kernel: (source: undefined, operands: unknown[], sourceText: string) => unknown, text: string): Run {
  return (slots) => kernel(undefined, slots, text);
}

function keeping(run: Run, keep: (returned: unknown, slots: unknown[]) => unknown): Run {
  return (slots) => keep(run(slots), slots);
}

function opening(from: number, key: string | number, into: number, place: Place): Run {
  return (slots) => {
    slots[into] = converting(() => boundOf(propertyOf(slots[from] as object, key), place));
    // A getter may have called `w.tensor`.
    room?.keep();
    return keyIn(slots, into, false);
  };
}

function orFailed(run: Run): Run {
  return (slots) => {
    try {
      return run(slots);
    } catch {
      return FAILED;
    }
  };
}
