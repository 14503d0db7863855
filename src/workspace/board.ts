/**
 * The start of a workspace's memory, where the caller posts work for the threads. A sleeping worker gets no message, so
 * all that it needs is here, a new kernel's bytes too.
 */
import { PARAMETERS } from "../../runtime/stager/scratch.js";

/** The most calls of a kernel in one job, and the most bytes of their parameters. */
export const MAX_TILES = 1024;
export const MAX_TILES_BYTES = 2 ** 19;

/** A longer kernel is run by the caller alone. */
export const MAX_CODE_BYTES = 2 ** 18;

/** Words that threads write at the same time are a cache line apart. */
const LINE = 16;
const FIRST = PARAMETERS / 4;
const CODE = FIRST + 4 * LINE + 2 * MAX_TILES;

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
  /** Which word of a tile's parameters has the address of the caller's totals, or −1. Each worker keeps its own further on. */
  totalsWord: FIRST + 3 * LINE + 3,
  /** For each task, the last one first: the address of its first tile's parameters, and the address past its last one's. */
  tasks: FIRST + 4 * LINE,
  /** The kernel's bytes start here. The tiles' parameters follow them, up to the end. */
  code: CODE,
  end: CODE + (MAX_CODE_BYTES + MAX_TILES_BYTES) / 4,
} as const;

export type Board = typeof BOARD;

/** The address of the tiles' parameters, and the address from which tensors lie. */
export const TILES = 4 * CODE + MAX_CODE_BYTES;
export const BOARD_END = 4 * BOARD.end;

/** Past the tensors, each thread has so many bytes for the totals of a reduction that it does in pieces. */
export const THREAD_BYTES = 2 ** 18;
