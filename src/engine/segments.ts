/** A program's stages in segments. One ends where lowering needs a value to go on, such as the condition of a branch. */
import type { Scalar } from "../../runtime/scalar/operations.js";
import { TRUE } from "../ir/build.js";
import type { Input, Program, Stage } from "../ir/program.js";
import { reference } from "../ir/stages.js";
import type { Slot, Term } from "../ir/term.js";
import type { Context } from "../lower/context.js";

/** The stages from number `first` on, as a program that returns `result`. */
export function programFrom({ source, stages, freeSlot }: Context, first: number, result: Input): Program {
  const last: Stage = { kind: "return", when: TRUE, result };
  return { source, operands: [], parameters: [], stages: [...stages.slice(first), last], freeSlot };
}

export interface Segment {
  /** It returns the value that was asked for, and then what is in each slot that it has filled. */
  readonly program: Program;
  /** Puts those in their slots, where later segments find them as operands, and gives the value. */
  readonly keep: (returned: unknown, slots: unknown[]) => Scalar;
}

function keeping(filled: readonly Slot[]): Segment["keep"] {
  return (returned, slots) => {
    const values = returned as readonly unknown[];
    for (let k = 0; k < filled.length; k++) slots[filled[k]] = values[k + 1];
    return typeof values[0] === "boolean" ? Number(values[0]) : (values[0] as Scalar);
  };
}

export function segmentFrom(context: Context, first: number, asked: Term): Segment {
  const filled = context.stages
    .slice(first)
    .flatMap((stage) => (stage.kind === "call" && stage.into ? stage.into.slot : []));
  const program = programFrom(context, first, [asked, ...filled.map((slot) => reference(slot))]);
  return { program, keep: keeping(filled) };
}
