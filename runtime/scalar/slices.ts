/** Python's rules for slices, which need the size of the axis. */

/** A slice's bound on an axis: counted from the end if negative, then held to where a walk by `step` can stand. */
export function clampBound(bound: number, size: number, step: number): number {
  const least = step < 0 ? -1 : 0;
  return bound < 0 ? Math.max(bound + size, least) : Math.min(bound, size + least);
}

/** How many of `start, start + step, …` come before `stop`. */
export function rangeLength(start: number, stop: number, step: number): number {
  return Math.max(0, Math.ceil((stop - start) / step));
}
