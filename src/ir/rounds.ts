/** The operations that a device does with a loop of their own. Those rounds count against a thread's limit too. */
import { isScalar, type Term } from "./term.js";
import { termsUnder } from "./walk.js";

/** The most rounds that a term's own operation takes. */
export function ownRoundsOf(term: Term): number {
  if (term.kind !== "apply" || term.type === "size") return 0;
  const { operator, type, args } = term;
  if (type.startsWith("float")) return operator === "%" || operator === "//" ? 32 : 0;
  if (operator === "**") return 64;
  const isWide = args.some(({ min, max }) => min < -(2 ** 31) || max >= 2 ** 32);
  return isWide && ["/", "//", "%"].includes(operator) ? 96 : 0;
}

/** Those of all the operations under `roots` that are done for each point. */
export function operationRoundsOf(roots: readonly Term[]): number {
  return termsUnder(roots, isScalar).reduce((sum, term) => sum + ownRoundsOf(term), 0);
}
