/** Has the host read back the elements that it must know for a stage, such as one that a size depends on, and no others. */
import { apply, argument, constant, load, test } from "../../ir/build.js";
import type { Kernel, Stage } from "../../ir/program.js";
import { define, reference, shapeOf } from "../../ir/stages.js";
import type { Load, Slot, Term } from "../../ir/term.js";
import { bodyOf, mapStage, rewriter, termsOf, termsUnder } from "../../ir/walk.js";
import { hostDetailsOf } from "./checks.js";
import type { Launches } from "./launches.js";
import { hostTermsIn, readsElements } from "./placement.js";

function hostTermsOf(stage: Stage): Term[] {
  if (stage.kind === "call" && stage.routine === "keep") return hostTermsIn(termsOf(stage));
  if (!("loops" in stage)) return termsOf(stage);
  const details = stage.kind === "check" ? hostDetailsOf(stage) : [];
  return [stage.when, ...shapeOf(stage.loops), ...details, ...hostTermsIn(bodyOf(stage))];
}

/** The number in a slot, as a value of a load's type. An integer or a flag comes as one of Python's integers. */
function answered(slot: Slot, term: Load): Term {
  if (term.type.startsWith("float")) return argument(slot, term.type);
  const integer = argument(slot, "int", term);
  return term.type === "bool" ? test(integer, "!=", constant(0, "int")) : apply("cast", term.type, integer);
}

/** Adds the stages that read back, and gives the stage with their answers in the place of the loads. */
export function withAnswers(launches: Launches, stage: Stage): Stage {
  const needed = hostTermsOf(stage).filter(readsElements);
  if (needed.length === 0) return stage;
  launches.makeChecks();
  const answers = new Map<Term, Term>();
  // All that can be is asked before anything is waited for, so that one submit serves.
  const waiting = new Map<Slot, () => void>();
  const wait = (): void => {
    for (const answer of waiting.values()) answer();
    waiting.clear();
  };
  const ask = (term: Load): Term => {
    if (termsUnder(term.args).some((own) => own.kind === "argument" && waiting.has(own.slot))) wait();
    const question = launches.value("question", "ask", [reference(term.slot), term.cell, term.args[0], term.lane]);
    const into = define(launches, "element");
    waiting.set(into.slot, () => launches.call("answer", [reference(question)], into));
    answers.set(term, answered(into.slot, term));
    return answers.get(term) as Term;
  };
  needed.forEach(rewriter((term) => (term.kind === "load" ? ask(term) : term)));
  wait();
  const change = rewriter((term) => answers.get(term) ?? term);
  const answeredStage = mapStage(stage, change);
  if (stage.kind !== "kernel") return answeredStage;
  // A kernel may store to the very element that was read back.
  return { ...(answeredStage as Kernel), place: load({ ...stage.place, args: stage.place.args.map(change) }) };
}
