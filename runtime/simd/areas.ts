/** The fixed scratch memory that all vector routines share: where each area starts, in bytes. */

/** How many bytes are worked on at once: with their result, they fit the first-level cache. */
export const TILE_BYTES = 16384;
/** The most entries of a table of positions. */
export const TABLE_LENGTH = 4096;
/** The widest stretch of a source that can be staged. */
export const WINDOW_BYTES = 262144;
/** The widest stretch of a target that can be staged. */
export const TARGET_BYTES = 1048576;

// Routines work in whole vectors and unrolled rounds, so they run over: every area has slack on both sides.

/** Two tiles of operands in C order. Filling them may use `TABLE`, `OUTPUT` and `WINDOW`. */
export const LEFT = 1024;
export const RIGHT = 18432;
/** Swizzle patterns for compaction, or the numbers that a condition compares with. 4 KB. */
export const CONSTANTS = 35840;
/** Tiles of a mask's bits, or the values of a tile of points. 32 KB. */
export const BITS = 40960;
/** A table of int32 positions, or one swizzle pattern. */
export const TABLE = 74752;
/** Results on their way out: two tiles. */
export const OUTPUT = 92160;
/** A stretch of the source, as it lies there. */
export const WINDOW = 125952;
/** A stretch of the target of a write, as it lies there. */
export const TARGET = 390144;

/** The size of the memory, in WebAssembly's pages of 64 KB. */
export const PAGES = 22;
