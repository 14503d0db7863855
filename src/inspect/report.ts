/** All that there is to say of an expression, as plain data. */
import type { DType } from "../../runtime/array/dtypes.js";
import type { UpdateOp } from "../../runtime/call/kernels.js";
import type { Bounds } from "../../runtime/call/options.js";
import { describePlan, type StepDescription } from "../lower/indexing/describe.js";
import type { Subscript } from "../lower/indexing/subscript.js";
import { SOURCE } from "../ir/term.js";
import { printNode } from "../parser/print.js";
import { itemReports, type ItemReport } from "./axes.js";
import { whyMoved } from "./moves.js";
import { picksOf, type Picks } from "./picks.js";
import type { PythonCode } from "./python/script.js";
import type { Subject } from "./subject.js";
import { tensorflowCode } from "./tensorflow.js";

/** A size that is not known is null. */
export type Shape = readonly (number | null)[];

/** One subscript of a chain. */
export interface LinkReport {
  readonly input: Shape;
  readonly output: Shape;
  readonly items: readonly ItemReport[];
  readonly steps: readonly StepDescription[];
  readonly gives: Subscript["gives"];
  /** Why the broadcast axes of its index arrays moved to the front, if they did. */
  readonly moved?: string;
}

export interface Report {
  readonly source: string;
  readonly root: string;
  readonly dtype: DType;
  readonly bounds: Bounds;
  readonly op?: UpdateOp;
  readonly links: readonly LinkReport[];
  /** Of the result. Where the picks were found, it has the sizes that masks decide too. */
  readonly shape: Shape;
  readonly tensorflow: PythonCode;
  readonly picks: Picks;
}

export function linksOf({ plan, scalars }: Subject): LinkReport[] {
  const pending = describePlan(plan, scalars, printNode).steps;
  let output = scalars.array(SOURCE).shape;
  return plan.subscripts.map((subscript) => {
    const [input, steps] = [output, pending.splice(0, subscript.steps.length)];
    output = steps[steps.length - 1].shape;
    const items = itemReports(plan.source, subscript, input.length, steps);
    return { input, output, items, steps, gives: subscript.gives, moved: whyMoved(plan.source, subscript) };
  });
}

export function reportOf(subject: Subject): Report {
  const { plan, scalars, root, bounds, op } = subject;
  const described = describePlan(plan, scalars, printNode);
  const picks = picksOf(subject);
  const { shape } = picks.kind === "found" ? picks : described;
  const tensorflow = tensorflowCode(subject);
  return {
    source: plan.source,
    root,
    dtype: plan.dtype,
    bounds,
    op,
    links: linksOf(subject),
    shape,
    tensorflow,
    picks,
  };
}
