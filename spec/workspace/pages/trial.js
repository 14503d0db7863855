// What the specs run in every host. It knows only the package's public entries.
import { nd } from "ndidx";
import { workspace } from "ndidx/workspace";

const SIZE = 2 ** 19;

/** Runs `work` with this thread unable to take a task, so that workers do every tile. Gives whether any was posted. */
function leavingTasksToWorkers(work) {
  const { compareExchange, notify } = Atomics;
  let hasPosted = false;
  Atomics.compareExchange = (words, index) => void notify(words, index);
  Atomics.notify = (...args) => ((hasPosted = true), notify(...args));
  try {
    work();
  } finally {
    Object.assign(Atomics, { compareExchange, notify });
  }
  return hasPosted;
}

/** Large jobs in a new workspace, which is not disposed. The facts are what the specs compare. */
export async function trial() {
  const w = await workspace({ bytes: 2 ** 25, threads: 2 });
  const values = Int32Array.from({ length: SIZE }, (_, k) => (k * 7) % 1000);
  const a = w.tensor(values);
  const expected = [values.map((x) => x * 3 + 1).reverse(), values.filter((x) => x > 500)];
  let isRight = true;
  const work = () => {
    const results = w.scope(() => [nd`${a}[::-1] * 3 + 1`, a.idx`[${a} > 500]`]);
    isRight &&= results.every((result, k) => result.toTypedArray().join() === expected[k].join());
  };
  work();
  const workersDidTiles = leavingTasksToWorkers(work);
  const isShared = !(a.data.buffer instanceof ArrayBuffer);
  return { w, facts: { threads: w.threads, isRight, isShared, workersDidTiles } };
}
