/** Timing on a machine that may be busy: the sides take short turns, and the median turn counts. */
import { Bench } from "tinybench";

/** How long one side runs before the other has its turn. */
export const TURN_MS = 100;

/** Runs for one turn, and gives the mean milliseconds of a call. */
export type Turn = () => number | Promise<number>;

/** The last result, kept so that the engine cannot leave out the work. */
export let lastResult: unknown;

/** A turn's mean includes the garbage collections that its results cause. `calls` are timed as one batch. */
export function turnOf(run: () => unknown, calls: number): Turn {
  const batch = (): void => {
    for (let call = 0; call < calls; call++) lastResult = run();
  };
  return () => {
    const bench = new Bench({ time: TURN_MS, iterations: 1, warmup: false, throws: true });
    const [{ result }] = bench.add("turn", batch, { async: false }).runSync();
    if (result.state !== "completed") throw new Error(`a turn ended as ${result.state}`);
    return result.latency.mean / calls;
  };
}

function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The median turn of each side, after one turn of each to warm up. */
export async function alternate(sides: readonly Turn[], turns: number): Promise<number[]> {
  const times = sides.map((): number[] => []);
  for (let turn = 0; turn <= turns; turn++) {
    for (const [index, side] of sides.entries()) times[index].push(await side());
  }
  return times.map((all) => median(all.slice(1)));
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}
