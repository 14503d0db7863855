/** Timing on a machine that may be busy: the sides take short turns, and the median turn counts. */
import { Bench } from "tinybench";

/** Runs for one turn, and gives the mean milliseconds of a call. */
export type Turn = () => number | Promise<number>;

/** The last result, kept so that the engine cannot leave out the work. */
export let lastResult: unknown;

/** Calls shorter than this many milliseconds are timed in batches, or the clock would cost more than they do. */
const BATCH_MS = 0.5;

/** A turn of about `ms`. Its mean includes the garbage collections that its results cause. */
export function turnOf(run: () => unknown, ms: number, isAsync = false): Turn {
  let calls = 1;
  const batch = (): void => {
    for (let call = 0; call < calls; call++) lastResult = run();
  };
  return async () => {
    const bench = new Bench({ time: ms, iterations: 1, warmup: false, throws: true });
    const [{ result }] = await bench.add("turn", isAsync ? run : batch, { async: isAsync }).run();
    if (result.state !== "completed") throw new Error(`a turn ended as ${result.state}`);
    const mean = result.latency.mean / calls;
    if (!isAsync) calls = Math.ceil(BATCH_MS / mean);
    return mean;
  };
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Enough for the engine to optimise, and for the heap to grow to where results reuse its pages. */
const WARM_UP_TURNS = 3;

/** The median turn of each side, after a few to warm up. */
export async function alternate(sides: readonly Turn[], turns: number): Promise<number[]> {
  const times = sides.map((): number[] => []);
  for (let turn = 0; turn < WARM_UP_TURNS + turns; turn++) {
    for (const [index, side] of sides.entries()) times[index].push(await side());
  }
  return times.map((all) => median(all.slice(WARM_UP_TURNS)));
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}
