/** Puts a job's loops in the order that suits its strides, and merges those that continue one another. */
import { SMALL_STRIDE, type Access, type Job } from "./job.js";

export interface Axis {
  readonly size: number;
  /** One for each access. They are all 0 if the size is 1. */
  readonly strides: readonly number[];
}

/**
 * From the longest steps of the first access, which is the one that is stored to, to the shortest. The loops on which it
 * has none move it by their lookups. They may store to one place, so they keep their order among themselves.
 */
function inMemoryOrder(job: Job, loops: readonly Axis[], others: readonly Axis[]): Axis[] {
  const looked =
    job.store && !job.listed?.includes(0) ? others.map(({ strides }) => Math.abs(strides[0]) || Infinity) : [];
  const stepOf = ({ strides }: Axis): number => Math.abs(strides[0]) || Math.min(Number.MAX_VALUE, ...looked);
  return loops.toSorted((a, b) => stepOf(b) - stepOf(a));
}

/** A source that lies across the last loop is transposed in blocks, if the loop that it lies along comes just before. */
function forTransposing(loops: readonly Axis[]): readonly Axis[] {
  const last = loops.at(-1)?.strides ?? [];
  const along = loops.find(
    ({ strides }) =>
      strides[0] && strides.some((stride, access) => stride === 1 && Math.abs(last[access]) > SMALL_STRIDE),
  );
  return along ? loops.filter((loop) => loop !== along).toSpliced(-1, 0, along) : loops;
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

export function axesOf(job: Job, sizes: readonly number[], accesses: readonly Access[]): Axis[] {
  const { loops, masked = 0, order } = job;
  const axes = sizes.map((size, axis) => ({
    size,
    strides: accesses.map((access) => (size > 1 ? (access[2 + axis] as number) : 0)),
  }));
  const [free, others] = [axes.slice(masked, loops), axes.slice(loops)];
  const ordered = order === "loops" ? merged(free) : forTransposing(merged(inMemoryOrder(job, free, others)));
  return [...merged(axes.slice(0, masked)), ...ordered, ...others];
}
