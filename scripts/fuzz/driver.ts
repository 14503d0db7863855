/** Runs one case of a fuzz target. A case has a seed of its own, so it can be replayed alone. */
import { IndexingError } from "../../runtime/errors/error.js";

/** Gives a number from 0 up to but not including 1. */
export type Random = () => number;

/** Makes one input and tries it. What it throws should name the input. */
export type Target = (random: Random) => void | Promise<void>;

export interface Finding {
  readonly seed: number;
  readonly error: unknown;
}

/** Each is a file beside this one that exports `fuzzOnce`. */
export const TARGETS: readonly string[] = ["expression", "program", "header", "arg"];

export async function loadTarget(name: string): Promise<Target> {
  return ((await import(/* @vite-ignore */ `./${name}.ts`)) as { fuzzOnce: Target }).fuzzOnce;
}

function scramble(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return (twice ^ (twice >>> 16)) >>> 0;
}

export function randomOf(seed: number): Random {
  let state = scramble(seed);
  return () => scramble((state = (state + 0x9e3779b9) | 0)) / 2 ** 32;
}

/** Anything thrown but an `IndexingError` is a finding. */
export async function findingOf(target: Target, seed: number): Promise<Finding | undefined> {
  try {
    await target(randomOf(seed));
  } catch (error) {
    if (!(error instanceof IndexingError)) return { seed, error };
  }
  return undefined;
}
