/** The passes, in the order in which they run. Each is a pure function from program to program, for every target. */
import type { Program } from "../ir/program.js";
import { blockSums } from "./block-sums.js";
import { expandExp } from "./expand-exp.js";
import { flatten } from "./flatten.js";
import { hoistLookups } from "./hoist-lookups.js";
import type { Machine } from "./machine.js";
import { moveBits } from "./move-bits.js";
import { separate } from "./separate.js";
import { simplify } from "./simplify.js";
import { walkMasks } from "./walk-masks.js";

type Pass = (program: Program, machine: Machine) => Program;

const PASSES: readonly Pass[] = [simplify, blockSums, expandExp, flatten, moveBits, hoistLookups, walkMasks, separate];

export function optimize(program: Program, machine: Machine = {}): Program {
  return PASSES.reduce((current, pass) => pass(current, machine), program);
}
