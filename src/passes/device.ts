/** The passes of a device, in the order in which they run. They are listed apart so that `ndidx` does not load them. */
import type { Program } from "../ir/program.js";
import { expandPowersInSingles } from "./expand-powers.js";
import { filterMasks } from "./filter-masks.js";
import { findRows } from "./find-rows.js";
import { flatten } from "./flatten.js";
import { run, type Pass } from "./index.js";
import { listMasks } from "./list-masks.js";
import { moveBits } from "./move-bits.js";
import { narrowDoubles } from "./narrow-doubles.js";
import { narrowUpdates } from "./narrow-updates.js";
import { shareReductions } from "./share-reductions.js";
import { simplify } from "./simplify.js";
import { splitReductions } from "./split-reductions.js";

/**
 * A device has many threads and no doubles. It needs no tables of lookups, since no thread does a whole row, and no
 * `separate`, since it copies any buffer that one shader would both read and write.
 */
const ON_DEVICE: readonly Pass[] = [
  simplify,
  moveBits,
  shareReductions,
  narrowDoubles,
  narrowUpdates,
  expandPowersInSingles,
  filterMasks,
  splitReductions,
  findRows,
  listMasks,
  flatten,
];

export function optimizeForDevice(program: Program): Program {
  return run(ON_DEVICE, program, {});
}
