/** Lowers a program without running it, from what is known of its operands: their types, and perhaps sizes and values. */
import { withLine } from "../../runtime/errors/lines.js";
import { Frame, type KnownArray } from "../codegen/interpreter/frame.js";
import { runCheck } from "../codegen/interpreter/nests.js";
import type { Input, Stage } from "../ir/program.js";
import type { Slot, Term } from "../ir/term.js";
import type { Context } from "../lower/context.js";
import { lowerScript, type Lowered } from "../lower/script.js";
import type { Uses } from "../lower/uses.js";
import type { Script } from "../parser/ast.js";
import { givenOf } from "./given.js";

export interface Foreseen extends Omit<Lowered, "error"> {
  /** What the program calls each operand, and each part of one that it uses. */
  readonly names: ReadonlyMap<Slot, string>;
  /** It has the sizes and the scalars that are known, and no elements. */
  readonly scalars: Frame;
}

function isTerm(input: Input): input is Term {
  return typeof input === "object" && "args" in input;
}

function dropElements(frame: Frame, slots: Iterable<Slot>): void {
  for (const slot of slots) {
    const { dtype, shape } = Object(frame.get(slot)) as Partial<KnownArray>;
    if (shape) frame.set(slot, { dtype, shape });
  }
  frame.forget();
}

/**
 * Throws what the program is sure to throw. `fix` is for the error about a value that decides structure and is unknown,
 * and `typed` is as for `givenOf`.
 */
export function foresee(
  script: Script,
  uses: Uses,
  values: readonly unknown[],
  fix: string,
  typed?: (value: unknown) => unknown,
): Foreseen {
  const { source } = script;
  try {
    const { slots, names, types, open } = givenOf(source, uses, values, typed);
    const scalars = new Frame(undefined, slots as KnownArray[]);
    let [done, hasWritten] = [0, false];
    const follow = (stage: Stage): void => {
      if (stage.kind === "check" && stage.loops.length === 0) runCheck(scalars, source, stage);
      else if (stage.kind === "kernel" && stage.visits !== "each" && !hasWritten) {
        hasWritten = true;
        dropElements(scalars, names.keys());
      } else if (stage.kind === "call" && stage.routine === "same" && stage.into && isTerm(stage.inputs[0]))
        scalars.set(stage.into.slot, scalars.known(stage.inputs[0]));
    };
    const catchUp = ({ stages }: Context): void => {
      while (done < stages.length) follow(stages[done++]);
    };
    const { error, ...lowered } = lowerScript(script, uses, {
      types,
      fix,
      open: (from, key, into, node) => {
        const type = open(from, key, into, node);
        scalars.set(into, slots[into]);
        if (hasWritten) dropElements(scalars, [into]);
        return type;
      },
      valueOf: (term, context) => {
        catchUp(context);
        return scalars.known(term);
      },
    });
    catchUp(lowered.context);
    if (error) throw error as Error;
    dropElements(scalars, names.keys());
    return { ...lowered, names, scalars };
  } catch (error) {
    throw withLine(error, source);
  }
}
