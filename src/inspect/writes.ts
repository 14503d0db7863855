/** Which elements of its operands each statement of a program writes, found by watching the interpreter run it. */
import type { Strided } from "../../runtime/array/strided.js";
import type { Task } from "../../runtime/call/task.js";
import { bindOperands } from "../api/bindings.js";
import { boxOf, forEachTile } from "../codegen/interpreter/columns.js";
import { Frame, type KnownArray } from "../codegen/interpreter/frame.js";
import { runStages } from "../codegen/interpreter/run.js";
import { givenOf } from "../engine/given.js";
import { programFrom, segmentFrom } from "../engine/segments.js";
import { test, TRUE } from "../ir/build.js";
import type { Kernel, Program, Stage } from "../ir/program.js";
import { isApplied, type Term } from "../ir/term.js";
import type { Context } from "../lower/context.js";
import { lowerScript } from "../lower/script.js";
import { keyOf, usesOf } from "../lower/uses.js";
import type { Script, Statement } from "../parser/ast.js";
import { optimize } from "../passes/index.js";

export interface Write {
  readonly statement: Statement;
  readonly operand: string;
  /** For each place in the operand's `data`, how often it is stored to, also with the value that it had. */
  readonly counts: Uint32Array;
}

/** Where a kernel means to write. A function with `where=` loads the old element elsewhere, and stores that back. */
function chosenBy(frame: Frame, { place, value: [value] }: Kernel): Term {
  if (!isApplied(value, "where")) return TRUE;
  const [condition, , otherwise] = value.args;
  if (otherwise.kind !== "load" || frame.data(otherwise.slot) !== frame.data(place.slot)) return TRUE;
  return test(condition, "|", test(otherwise.args[0], "!=", place.args[0]));
}

function countPlaces(frame: Frame, kernel: Kernel, counts: Uint32Array): void {
  const terms = [kernel.filter, chosenBy(frame, kernel), kernel.place.args[0]];
  forEachTile(frame, boxOf(frame, kernel.loops), terms, ({ columns: [flags, chosen, positions], count }) => {
    for (let k = 0; k < count; k++) if (flags[k] && chosen[k]) counts[positions[k] as number]++;
  });
}

/** Gives each kernel from stage `first` on the span of its statement, which the passes keep. */
function withStatements({ starts }: Context, program: Program, first: number): Program {
  const spanned = (stage: Stage, k: number): Stage =>
    stage.kind === "kernel" ? { ...stage, span: starts.findLast((start) => start.stage <= first + k)?.span } : stage;
  return { ...program, stages: program.stages.map(spanned) };
}

/** It does write to the arrays among the bindings. A program that writes to none of them is not run to its end. */
export function writesOf(script: Script, bindings: Readonly<Record<string, unknown>>): Write[] {
  const uses = usesOf(script.statements);
  const { slots, types, open } = givenOf(script.source, uses, bindOperands(uses, [], bindings));
  // A write through a view has a slot of its own, so operands are known by their storage.
  const names = new Map<unknown, string>(
    uses.operands.flatMap((node, slot) =>
      types[slot].kind === "array" ? [[(slots[slot] as Strided).data, keyOf(node)]] : [],
    ),
  );
  const writes: Write[] = [];

  const watch = (frame: Frame, kernel: Kernel): void => {
    const data = frame.data(kernel.place.slot);
    const [operand, statement] = [names.get(data), script.statements.find(({ span }) => span === kernel.span)];
    if (operand === undefined || !statement) return;
    let write = writes.find((own) => own.statement === statement && own.operand === operand);
    if (!write) writes.push((write = { statement, operand, counts: new Uint32Array(data.length) }));
    countPlaces(frame, kernel, write.counts);
  };
  const run = (program: Program): unknown => {
    const frame = new Frame(undefined, slots as KnownArray[]);
    // eslint-disable-next-line require-yield -- it never has to wait
    function* prepare(stage: Stage): Task<Stage> {
      if (stage.kind === "kernel" && frame.value(stage.when)) watch(frame, stage);
      return stage;
    }
    return runStages(frame, optimize(program), { parameters: { operands: slots }, prepare }).next().value;
  };

  let done = 0;
  const { context, error } = lowerScript(script, uses, {
    types,
    open,
    valueOf: (term, context) => {
      const { program, keep } = segmentFrom(context, done, term);
      const returned = run(withStatements(context, program, done));
      done = context.stages.length;
      return keep(returned, slots);
    },
  });
  if (error) throw error as Error;
  if (!uses.operands.some((_, slot) => context.written.has(slot))) return [];
  run(withStatements(context, programFrom(context, done, undefined), done));
  return writes;
}
