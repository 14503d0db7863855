/** Chooses which loop gets the lanes of a kernel with reductions: the one along which its loads lie closest. */
import { argumentsFirst } from "../../../runtime/graph.js";
import { LONG_FROM } from "../../../runtime/stager/job.js";
import { affineOf } from "../../ir/affine.js";
import type { Load, Reduction, Term, Variable } from "../../ir/term.js";
import { loadsUnder } from "../../ir/walk.js";

/** The reductions under `roots` that are inside no other. */
export function reductionsIn(roots: readonly Term[]): Reduction[] {
  return argumentsFirst(roots).filter((term) => term.kind === "reduce");
}

/** About how many instructions a vector of a load takes. */
function costOf({ args }: Load, variable: Variable): number {
  const { strides, lookups } = affineOf(args[0]);
  const stride = strides.get(variable);
  if (lookups.some(({ index }) => index.variables.includes(variable))) return 4;
  return !stride ? 1 : stride.kind === "constant" ? Math.min(4, Math.abs(stride.min)) : 4;
}

function costAlong(variable: Variable, roots: readonly Term[]): number {
  const loads = loadsUnder(roots);
  return loads.reduce((sum, load) => sum + costOf(load, variable), 1) / (loads.length + 1);
}

interface Choice {
  readonly cost: number;
  readonly along: readonly Variable[];
}

/** The outer loop wins a tie, since it has to combine its lanes less often, if at all. */
function choose(own: Choice, reductions: readonly Reduction[]): Choice {
  const inner = reductions.map(({ counter, steps, args: [size] }) => {
    const nested = reductionsIn(steps);
    const isLong = size.kind !== "constant" && (size.max >= LONG_FROM || nested.length > 0);
    return choose({ cost: isLong ? costAlong(counter, steps) : Infinity, along: [counter] }, nested);
  });
  const cost = Math.min(...inner.map((choice) => choice.cost));
  return own.cost <= cost && own.cost < Infinity ? own : { cost, along: inner.flatMap(({ along }) => along) };
}

/** Whether a kernel's `innermost` loop gets the lanes, and else the counters of the reductions that do. */
export function chooseLanes(
  innermost: Variable | undefined,
  roots: readonly Term[],
): { isAcross: boolean; along: Set<Term> } {
  const reductions = reductionsIn(roots);
  const moving = reductions.filter(({ variables }) => innermost && variables.includes(innermost));
  const across = {
    cost: innermost
      ? costAlong(
          innermost,
          moving.flatMap(({ steps }) => steps),
        )
      : Infinity,
    along: [],
  };
  // A reduction that all points share is computed for one point, whichever loop has the lanes.
  return {
    isAcross: choose(across, moving) === across,
    along: new Set(choose({ cost: Infinity, along: [] }, reductions).along),
  };
}
