/** Block copies between two byte arrays. */

/** One end of a copy. A run starts at `at`, plus a step for each count, plus `unit` times an entry of the `list`. */
export interface End {
  readonly bytes: Uint8Array;
  readonly buffer: ArrayBufferLike;
  /** Where `bytes` starts in its buffer. */
  readonly base: number;
  readonly steps: readonly number[];
  readonly list?: Int32Array;
  readonly listSteps: readonly number[];
  readonly unit: number;
  at: number;
  listAt: number;
}

/** A kernel may name elements outside an array in a branch that it does not take. They are left out. */
function copyRun({ bytes }: End, to: number, { buffer, base, bytes: source }: End, from: number, length: number): void {
  const first = Math.max(0, -from, -to);
  const end = Math.min(length, source.length - from, bytes.length - to);
  if (end > first) bytes.set(new Uint8Array(buffer, base + from + first, end - first), to + first);
}

/** Copies a run of `length` bytes for each point of `counts`, of which the first changes fastest. */
export function copyRuns(to: End, from: End, counts: readonly number[], length: number, depth: number = counts.length - 1): void {
  const [count, { at, listAt }, { at: fromAt, listAt: fromListAt }] = [depth < 0 ? 1 : counts[depth], to, from];
  for (let i = 0; i < count; i++) {
    if (depth > 0) copyRuns(to, from, counts, length, depth - 1);
    else {
      const target = to.list ? to.at + to.unit * to.list[to.listAt] : to.at;
      copyRun(to, target, from, from.list ? from.at + from.unit * from.list[from.listAt] : from.at, length);
    }
    if (depth < 0) return;
    to.at += to.steps[depth];
    from.at += from.steps[depth];
    if (to.list) to.listAt += to.listSteps[depth];
    if (from.list) from.listAt += from.listSteps[depth];
  }
  to.at = at;
  to.listAt = listAt;
  from.at = fromAt;
  from.listAt = fromListAt;
}
