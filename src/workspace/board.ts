/**
 * The start of a workspace's memory, where the caller posts work for the threads. A sleeping worker gets no message, so
 * all that it needs is here, a new kernel's bytes too.
 */
import { PARAMETERS } from "../../runtime/stager/scratch.js";

/** The most calls of a kernel in one job. */
export const MAX_TILES = 1024;

/** Words that threads write at the same time are a cache line apart. */
const LINE = 16;
const FIRST = PARAMETERS / 4;

/** The number of each 32-bit word. Workers get this object in a message. */
export const BOARD = {
  /** How many of the posted tasks no thread has taken yet, or −1 once the workspace has ended. */
  untaken: FIRST,
  /** How many are not done yet. */
  undone: FIRST + LINE,
  /** Set if the kernel gave anything but 0, and if it threw in a worker. */
  hasResult: FIRST + 2 * LINE,
  hasThrown: FIRST + 2 * LINE + 1,
  /** The kernel's number, and the length of its bytes. */
  kernel: FIRST + 3 * LINE,
  codeLength: FIRST + 3 * LINE + 1,
  /** The bytes from one tile's parameters to the next one's. */
  pitch: FIRST + 3 * LINE + 2,
  /** For each task, the last one first: the address of its first tile's parameters, and the address past its last one's. */
  tasks: FIRST + 4 * LINE,
  /** The kernel's bytes start here. */
  code: FIRST + 4 * LINE + 2 * MAX_TILES,
} as const;

export type Board = typeof BOARD;

/** A longer kernel is run by the caller alone. */
export const MAX_CODE_BYTES = 2 ** 18;

/** The address of the tiles' parameters, and their most bytes. */
export const TILES = 4 * BOARD.code + MAX_CODE_BYTES;
export const MAX_TILES_BYTES = 2 ** 19;

/** The address from which tensors lie. */
export const BOARD_END = TILES + MAX_TILES_BYTES;
