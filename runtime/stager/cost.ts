/** The figures of the one cost rule, which decides between JavaScript, block copies and WebAssembly. Times are in ns. */
export const COSTS = {
  /** A job with fewer points is never offered to the stager. */
  leastPoints: 1024,
  /** A job is compiled once its calls have had this many points, so that compiling takes less time than they did. */
  compileFrom: 2 ** 16,
  /** Setting a job up, calling its kernel for a tile, starting a block copy, and copying a byte. */
  job: 300,
  tile: 100,
  run: 40,
  byte: 0.03,
  /** A run of fewer bytes is copied word by word, which costs that much less. */
  shortRun: 48,
  /** In an array of this many bytes, a run that is far from the one before misses the cache, which takes this long. */
  cacheBytes: 2 ** 23,
  miss: 30,
  /** The C library copies a shorter run with vector stores, which are slower by this factor into memory that is not cached. */
  longRun: 2112,
  shortStores: 3,
  /** What a job may spend on staging, for each nanosecond of its weight. JavaScript misses the cache too. */
  share: 1.2,
  /** A gap between two runs is copied with them if it has no more bytes than this. */
  gap: 768,
  /** The bytes that should change from tile to tile. */
  tileBytes: 5 * 2 ** 16,
  /** A tile is halved only if the copying grows by less than `rise`, or if it is past `largestTile`, by `steepRise`. */
  largestTile: 2 ** 21,
  rise: 1.1,
  steepRise: 1.6,
  /** The most scratch memory that a job may use. */
  scratchBytes: 2 ** 25,
};

/** The nanoseconds of copying a run. */
export function costOfRun(bytes: number): number {
  return COSTS.run * Math.min(1, bytes / COSTS.shortRun) + bytes * COSTS.byte;
}
