/** What ndidx may try on this host. */
import { describeValue, IndexingError } from "../errors/error.js";
import { checkOptions } from "./options.js";

export interface Settings {
  /** Whether to generate kernels with `new Function`. Without it, an interpreter runs the same programs. */
  eval: boolean;
  /** Whether to run large kernels as WebAssembly. Without it, plain loops give the same results. */
  wasm: boolean;
}

export const settings: Settings = { eval: true, wasm: true };

/**
 * ndidx finds out by itself what a host forbids, but under a Content Security Policy each attempt raises a report.
 * Turn off what is forbidden, before the first index, and it is never tried.
 */
export function configure(options: Partial<Settings>): void {
  checkOptions(options, ["eval", "wasm"]);
  const next = { eval: options?.eval ?? settings.eval, wasm: options?.wasm ?? settings.wasm };
  for (const [name, value] of Object.entries(next)) {
    if (typeof value !== "boolean")
      throw new IndexingError("value", `${name} is true or false, not ${describeValue(value)}`);
  }
  Object.assign(settings, next);
}
