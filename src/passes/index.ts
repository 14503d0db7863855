/**
 * The passes, in the order in which they run. Each is a pure function from program to program. `device.ts` lists those
 * of a device.
 */
import type { Program } from "../ir/program.js";
import { blockSums } from "./block-sums.js";
import { expandFunctions } from "./expand-functions.js";
import { expandPowers } from "./expand-powers.js";
import { flatten } from "./flatten.js";
import { hoistLookups } from "./hoist-lookups.js";
import type { Machine } from "./machine.js";
import { moveBits } from "./move-bits.js";
import { reuseTemporaries } from "./reuse-temporaries.js";
import { separate } from "./separate.js";
import { shareReductions } from "./share-reductions.js";
import { simplify } from "./simplify.js";
import { storeTotals } from "./store-totals.js";
import { walkMasks } from "./walk-masks.js";

export type Pass = (program: Program, machine: Machine) => Program;

/** The one place where a target sees the program: its loads still have coordinates, and its sums are still whole. */
const offload: Pass = (program, machine) => machine.offload?.(program) ?? program;

/** What decides the bits of a result. A kernel that a target has taken over gets them too. */
const ARITHMETIC: readonly Pass[] = [blockSums, expandPowers];

const PASSES: readonly Pass[] = [
  simplify,
  moveBits,
  storeTotals,
  shareReductions,
  offload,
  ...ARITHMETIC,
  flatten,
  hoistLookups,
  walkMasks,
  separate,
  reuseTemporaries,
];

export function run(passes: readonly Pass[], program: Program, machine: Machine): Program {
  return passes.reduce((current, pass) => pass(current, machine), program);
}

export function optimize(program: Program, machine: Machine = {}): Program {
  return run(PASSES, program, machine);
}

/** For a kernel that was offloaded, once it has been specialised. */
export function optimizeTile(program: Program): Program {
  return run([simplify, ...ARITHMETIC, expandFunctions], program, {});
}
