/** All that a pass may know of a target on the CPU. The default has every array in its memory. */
import type { Program } from "../ir/program.js";
import type { Slot } from "../ir/term.js";

export interface Machine {
  /** The arrays that are fetched in blocks. Their elements have coordinates, but no position. */
  readonly paged?: readonly Slot[];
  /** Lets another target take over what it can of the program's nests. */
  readonly offload?: (program: Program) => Program;
}
