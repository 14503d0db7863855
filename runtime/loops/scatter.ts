/** The tuned path of a write. */
import type { View } from "../layout.js";
import type { Loop, UpdateOp } from "./types.js";

/** Returns false, with nothing written, for a job that it leaves to the caller: as yet, every job. */
export const scatter: (op: UpdateOp, target: View, offset: number, loops: readonly Loop[], value: View) => boolean =
  () => false;
