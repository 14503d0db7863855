/** Puts a job's loops in the order that suits its strides, and merges those that continue one another. */
import type { Access, Job } from "./job.js";

export interface Axis {
  readonly size: number;
  /** One for each access. They are all 0 if the size is 1. */
  readonly strides: readonly number[];
}

/** The innermost loop is the one with the shortest steps in the first access, which is the one that is stored to. */
function inMemoryOrder(loops: readonly Axis[]): Axis[] {
  const stepOf = ({ strides }: Axis): number => Math.abs(strides[0]) || Number.MAX_VALUE;
  return loops.toSorted((a, b) => stepOf(b) - stepOf(a));
}

/** As many loops as were given. Those that are no longer needed come first, with size 1. */
function merged(loops: readonly Axis[]): Axis[] {
  const kept: Axis[] = [];
  for (const { size, strides } of loops.filter(({ size }) => size > 1)) {
    const continues = kept.at(-1)?.strides.every((stride, access) => stride === size * strides[access]);
    kept.push({ size: continues ? size * (kept.pop() as Axis).size : size, strides });
  }
  return [...loops.slice(kept.length).map(({ strides }) => ({ size: 1, strides: strides.map(() => 0) })), ...kept];
}

export function axesOf({ loops, masked = 0, order }: Job, sizes: readonly number[], accesses: readonly Access[]): Axis[] {
  const axes = sizes.map((size, axis) => ({
    size,
    strides: accesses.map((access) => (size > 1 ? (access[2 + axis] as number) : 0)),
  }));
  const free = axes.slice(masked, loops);
  return [...merged(axes.slice(0, masked)), ...merged(order ? free : inMemoryOrder(free)), ...axes.slice(loops)];
}
