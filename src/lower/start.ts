/** Makes the context of a lowering. */
import type { Context, Oracle, Scope } from "./context.js";
import { lowerCall } from "./functions/call.js";

const NO_KEYWORDS: ReadonlyMap<string, never> = new Map<string, never>();

export interface Start {
  readonly source: string;
  readonly scope: Scope;
  readonly freeSlot: number;
  /** Without one, nothing is known of a call. */
  readonly oracle?: Oracle;
  readonly onDevice?: boolean;
  readonly paged?: readonly number[];
}

export function startLowering({
  source,
  scope,
  freeSlot,
  oracle = { valueOf: () => null },
  onDevice,
  paged = [],
}: Start): Context {
  const context: Context = {
    source,
    scope,
    freeSlot,
    oracle,
    paged,
    isProgram: scope.kind === "program",
    readsElements: !onDevice,
    call: (node, name, args, keywords = NO_KEYWORDS) => lowerCall(context, node, name, args, keywords),
    stages: [],
    planned: [],
    allocations: [],
    starts: [],
    doubles: [],
    statement: { keepFrom: 0 },
    unstored: [],
    // A paged operand shares storage with nothing.
    bases: new Map(paged.map((slot) => [slot, slot])),
    written: new Set(),
    steady: new Map(),
    decided: new Map(),
    masks: new Map(),
    maskLoops: [],
    itemCount: 0,
  };
  return context;
}
