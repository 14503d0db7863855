/** Looks through terms and stages, and rewrites them. */
import { argumentsFirst } from "../../runtime/graph.js";
import { withArgs } from "./build.js";
import type { Check, Input, Kernel, Program, Stage } from "./program.js";
import { isApplied, type Application, type Load, type Slot, type Term } from "./term.js";

export type Change = (term: Term) => Term;

/** Each term under `roots` after its arguments, also inside reductions. One that is `skipped` is left out with all under it. */
export function termsUnder(roots: readonly Term[], skipped?: (term: Term) => boolean): Term[] {
  const terms = argumentsFirst(roots, skipped);
  const steps = terms.flatMap((term) => (term.kind === "reduce" ? term.steps : []));
  return steps.length > 0 ? [...termsUnder(steps, skipped), ...terms] : terms;
}

/** The outermost terms under `roots`, also inside reductions, that are wanted. */
export function outermost(roots: readonly Term[], isWanted: (term: Term) => boolean): Term[] {
  const found = new Set<Term>();
  termsUnder(roots, (term) => isWanted(term) && !!found.add(term));
  return [...found];
}

export function loadsUnder(roots: readonly Term[], skipped?: (term: Term) => boolean): Load[] {
  return termsUnder(roots, skipped).filter((term) => term.kind === "load");
}

/**
 * Applies `rule` to each term, after its arguments, but leaves one that `isKept` with all under it. The function
 * remembers its results, so shared terms cost once.
 */
export function rewriter(rule: Change, isKept?: (term: Term) => boolean): Change {
  const results = new Map<Term, Term>();
  const isDone = (term: Term): boolean => results.has(term) || !!isKept?.(term);
  const resultOf = (term: Term): Term => results.get(term) ?? term;
  const change: Change = (root) => {
    if (isDone(root)) return resultOf(root);
    for (const term of argumentsFirst([root], isDone)) {
      const steps = term.kind === "reduce" ? term.steps.map(change) : undefined;
      const isSame = !steps && term.args.every((arg) => resultOf(arg) === arg);
      results.set(term, rule(isSame ? term : withArgs(term, term.args.map(resultOf), steps)));
    }
    return resultOf(root);
  };
  return change;
}

/** The terms with each of `variables` replaced by its value. */
export function substitute(terms: readonly Term[], variables: readonly Term[], values: readonly Term[]): Term[] {
  const isFree = (term: Term): boolean => !term.variables.some((own) => variables.includes(own));
  return terms.map(rewriter((term) => values[variables.indexOf(term)] ?? term, isFree));
}

export function isList(input: Input): input is readonly Input[] {
  return Array.isArray(input);
}

/** The slots that an input refers to, apart from those in its terms. */
export function slotsIn(input: Input): Slot[] {
  if (typeof input !== "object") return [];
  if (isList(input)) return input.flatMap(slotsIn);
  if (input.kind === "array") return slotsIn(input.inputs);
  return input.kind === "record" ? slotsIn(Object.values(input.fields)) : input.kind === "slot" ? [input.slot] : [];
}

function mapInput(input: Input, change: Change): Input {
  if (typeof input !== "object") return input;
  if (isList(input)) return input.map((item) => mapInput(item, change));
  switch (input.kind) {
    case "slot":
    case "parameter":
    case "object":
      return input;
    case "array":
      return { ...input, inputs: input.inputs.map((item) => mapInput(item, change)) };
    case "record": {
      const fields = Object.entries(input.fields).map(([key, item]) => [key, mapInput(item, change)] as const);
      return { ...input, fields: Object.fromEntries(fields) };
    }
    default:
      return change(input);
  }
}

/** The stage with `change` applied to each of its terms. A place has to stay a load. */
export function mapStage<S extends Stage>(stage: S, change: Change): S {
  const when = change(stage.when);
  if (stage.kind === "call") return { ...stage, when, inputs: mapInput(stage.inputs, change) };
  if (stage.kind === "return") return { ...stage, when, result: mapInput(stage.result, change) };
  const loops = stage.loops.map((loop) => ({ ...loop, size: change(loop.size) }));
  const nest = { ...stage, when, loops, filter: change(stage.filter) };
  if (stage.kind === "check") return { ...nest, details: mapInput(stage.details, change) };
  return { ...nest, place: change(stage.place), value: stage.value.map(change) };
}

export function rewriteProgram(program: Program, rule: Change): Program {
  const change = rewriter(rule);
  return { ...program, stages: program.stages.map((stage) => mapStage(stage, change)) };
}

/** The terms that a stage names itself. A kernel's place counts as one. */
export function termsOf(stage: Stage): Term[] {
  const terms: Term[] = [];
  mapStage(stage, (term) => (terms.push(term), term));
  return terms;
}

/** The terms that a nest works out at each point. */
export function bodyOf(nest: Kernel | Check): Term[] {
  return nest.kind === "check"
    ? [nest.filter, ...nest.details.flat()]
    : [nest.filter, ...nest.place.args, ...nest.value];
}

/** Where a kernel stores `old <operator> operand` in each part: that operator, and the operands. */
export function combinationOf({
  value,
  old,
}: Kernel): { operator: Application["operator"]; operands: Term[] } | undefined {
  const [first] = value;
  if (first.kind !== "apply") return undefined;
  const { operator } = first;
  const isOfOld = (part: Term, lane: number): boolean =>
    isApplied(part, operator) &&
    part.args.length === 2 &&
    part.args[0] === old[lane] &&
    !old.some((own) => part.args[1].variables.includes(own));
  return value.every(isOfOld) ? { operator, operands: value.map(({ args }) => args[1]) } : undefined;
}
