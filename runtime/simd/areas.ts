/** The fixed scratch memory that all vector routines share: where each area starts, in bytes. */

/** How many bytes are worked on at once. Block copies of this size run at full speed, and stay in the second-level cache. */
export const TILE_BYTES = 65536;
/** The most entries of a table of positions. */
export const TABLE_LENGTH = 4096;
/** The widest stretch of a source that can be staged. */
export const WINDOW_BYTES = 262144;
/** The widest stretch of a target that can be staged. */
export const TARGET_BYTES = 1048576;

/** Routines work in whole vectors and unrolled rounds, so they run over: every area has slack on both sides. */
const SLACK = 1024;

/**
 * Two tiles of operands in C order. Filling them may use `TABLE`, `OUTPUT` and `WINDOW`. Every area starts 16 bytes
 * past a cache line, as glibc's large blocks do, since a block copy is quicker between addresses that are aligned alike.
 */
export const LEFT = SLACK + 16;
export const RIGHT = LEFT + TILE_BYTES + SLACK;
/** Patterns for compaction or blending, or the numbers that a condition compares with. */
export const CONSTANTS = RIGHT + TILE_BYTES + SLACK;
/** Tiles of a mask's bits, or the values of a tile of points. */
export const BITS = CONSTANTS + 4096 + SLACK;
/** A table of int32 positions, or one swizzle pattern. */
export const TABLE = BITS + 2 * TILE_BYTES + SLACK;
/** Results on their way out: two tiles. */
export const OUTPUT = TABLE + 4 * TABLE_LENGTH + SLACK;
/** A stretch of the source, as it lies there. */
export const WINDOW = OUTPUT + 2 * TILE_BYTES + SLACK;
/** A stretch of the target of a write, as it lies there. */
export const TARGET = WINDOW + WINDOW_BYTES + 2 * SLACK;

/** The size of the memory, in WebAssembly's pages of 64 KB. */
export const PAGES = (TARGET + TARGET_BYTES + SLACK + 65535) >> 16;
