/** Specs that need something which a machine may lack. */
import { describe } from "vitest";

/** `describe` if `found` is there. If not, CI fails, and anywhere else the suites are skipped with a warning. */
export function describeWith(found: unknown, what: string): typeof describe.skip {
  if (found) return describe;
  if (process.env.CI === "true") throw new Error(`CI needs ${what}, and there is none`);
  process.stderr.write(`\nSKIPPED: some specs need ${what}, and there is none.\n`);
  return describe.skip;
}
