/** The figures of the one cost rule, which decides between JavaScript, block copies and WebAssembly. Times are in ns. */
export const COSTS = {
  /** A job with fewer points is never offered to the stager. */
  leastPoints: 1024,
  /** A job is compiled once its calls have had this many points, so that compiling takes less time than they did. */
  compileFrom: 2 ** 16,
  /** Setting a job up, calling its kernel for a tile, starting a block copy, and copying a byte. */
  job: 300,
  tile: 100,
  run: 45,
  byte: 0.04,
  /** The part of its time in JavaScript that a job may spend on staging. */
  share: 0.8,
  /** A gap between two runs is copied with them if it has no more bytes than this. */
  gap: 768,
  /** The bytes that change from tile to tile: the aim, and the most that is allowed if smaller tiles cost more. */
  tileBytes: 2 ** 17,
  largestTile: 2 ** 20,
  /** The most scratch memory that a job may use. */
  scratchBytes: 2 ** 25,
};
