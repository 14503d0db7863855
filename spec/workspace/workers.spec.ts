// Workers that fail. They are real ones, with a few lines put before their script.
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { afterEach, expect, it, onTestFinished, vi } from "vitest";
import { nd } from "../../src/api/index.js";
import { BOARD } from "../../src/workspace/board.js";
import { workspace } from "../../src/workspace/index.js";
import { DEADLINE } from "../../src/workspace/run.js";
import { PATIENCE } from "../../src/workspace/spawn.js";
import { expectError } from "../support/expect.js";

const SIZE = 2 ** 19;
const VALUES = Int32Array.from({ length: SIZE }, (_, k) => k % 1000);
const EXPECTED = VALUES.map((x) => x * 3 + 1).join();

const defaults = structuredClone({ DEADLINE, PATIENCE });
afterEach(() => {
  Object.assign(DEADLINE, defaults.DEADLINE);
  Object.assign(PATIENCE, defaults.PATIENCE);
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

function useWorkerClass(Class) {
  vi.stubGlobal("process", Object.create(process, { getBuiltinModule: { value: () => ({ Worker: Class }) } }));
}

/** Gives the list that the workers will be in. The nth starts with the nth prelude, and has a promise of its `exit`. */
function useWorkers(...preludes: string[]) {
  const made = [];
  useWorkerClass(
    class extends Worker {
      exit = new Promise((resolve) => this.once("exit", resolve));
      constructor(script, options) {
        super(`${preludes[made.length] ?? ""};${script}`, options);
        made.push(this);
      }
    },
  );
  return made;
}

async function open(threads = 2) {
  const w = await workspace({ bytes: 2 ** 24, threads });
  onTestFinished(() => w.dispose());
  // The copy that `w.tensor` makes would be a job for the workers already.
  const a = w.zeros(SIZE, "int32");
  a.data.set(VALUES);
  return { w, a };
}

const compute = ({ w, a }) => w.scope(() => nd`${a} * 3 + 1`);
const isRight = (opened) => compute(opened).toTypedArray().join() === EXPECTED;

function expectAlone(opened) {
  expect(opened.w.threads).toBe(1);
  expect(opened.a.data.buffer).toBeInstanceOf(ArrayBuffer);
  expect(isRight(opened)).toBe(true);
}

/** The caller takes its first task only once a worker has taken one. */
function letWorkerGoFirst() {
  const { compareExchange } = Atomics;
  const spy = vi.spyOn(Atomics, "compareExchange").mockImplementation((words: Int32Array, index, left, next) => {
    while (Atomics.load(words, BOARD.untaken) === left && Atomics.load(words, BOARD.undone) === left);
    spy.mockRestore();
    return compareExchange(words, index, left, next);
  });
}

const kernelThat = (body) => `WebAssembly.Instance = function () { return { exports: { kernel() { ${body} } } }; }`;
const SLEEP = "Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)";

it("a worker that cannot be constructed costs only speed", async () => {
  useWorkerClass(function () {
    throw new Error("no workers here");
  });
  expectAlone(await open());
});

it.each([
  ["throws on start", 'throw new Error("broken")'],
  ["ends on start", "process.exit()"],
  ["may not compile", "WebAssembly.Module = undefined"],
  ["may not sleep", "Atomics.wait = undefined"],
])("a worker that %s costs only speed, and is not waited for", async (_name, prelude) => {
  PATIENCE.startMs = 1e9;
  const workers = useWorkers(prelude);
  expectAlone(await open());
  await workers[0].exit;
});

it("a worker that never starts costs only speed, and is ended", async () => {
  PATIENCE.startMs = 20;
  const workers = useWorkers(SLEEP);
  const opened = await open();
  await workers[0].exit;
  expectAlone(opened);
});

it("a worker that starts too late does not count", async () => {
  PATIENCE.startMs = 20;
  const workers = useWorkers(SLEEP);
  const opened = await open();
  workers[0].emit("message");
  expectAlone(opened);
});

it("a caller that is busy while its worker starts does not give it up", async () => {
  PATIENCE.startMs = 100;
  const workers = useWorkers(SLEEP);
  const opening = open();
  while (workers.length === 0) await null;
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2 * PATIENCE.startMs);
  // Timers that are due run before messages are heard.
  setTimeout(() => workers[0].emit("message"));
  expect((await opening).w.threads).toBe(2);
});

it("the workers that have started do without the one that has not", async () => {
  PATIENCE.startMs = 1e9;
  useWorkers('throw new Error("broken")');
  const opened = await open(3);
  letWorkerGoFirst();
  expect([opened.w.threads, isRight(opened)]).toEqual([2, true]);
});

it("a memory that the host refuses gives an error, and its workers are ended", async () => {
  PATIENCE.startMs = 1e9;
  const workers = useWorkers();
  const { Memory } = WebAssembly;
  vi.spyOn(WebAssembly, "Memory").mockImplementation(function (limits) {
    if (limits.shared) throw new RangeError("could not allocate memory");
    return new Memory(limits);
  });
  await expect(open()).rejects.toMatchObject({ code: "limit", message: expect.stringContaining("drop their tensors") });
  await workers[0].exit;
});

it("a worker that ends while idle costs only speed", async () => {
  PATIENCE.startMs = 1e9;
  const workers = useWorkers();
  const opened = await open();
  letWorkerGoFirst();
  expect([opened.w.threads, isRight(opened)]).toEqual([2, true]);
  void workers[0].terminate();
  await workers[0].exit;
  expect([opened.w.threads, isRight(opened)]).toEqual([1, true]);
});

it("a worker that has started but never takes a task is not waited for", async () => {
  PATIENCE.startMs = DEADLINE.ms = 1e9;
  useWorkers(`Atomics.load = () => ${SLEEP}`);
  const opened = await open();
  expect([opened.w.threads, isRight(opened)]).toEqual([2, true]);
});

it("an idle worker sleeps with no time limit", async () => {
  PATIENCE.startMs = 1e9;
  const workers = useWorkers(`
    const { wait } = Atomics;
    let hasWorked = false;
    Atomics.sub = new Proxy(Atomics.sub, { apply: (sub, _, args) => ((hasWorked = true), sub(...args)) });
    Atomics.wait = (words, index, value, ms) => {
      if (hasWorked) require("node:worker_threads").parentPort.postMessage({ index, value, ms });
      return wait(words, index, value, ms);
    }`);
  const opened = await open();
  letWorkerGoFirst();
  compute(opened);
  expect(await once(workers[0], "message")).toEqual([{ index: BOARD.untaken, value: 0, ms: undefined }]);
});

it.each([
  ["hangs", kernelThat(SLEEP), 50],
  ["ends", kernelThat("process.exit()"), 50],
  ["throws", kernelThat("throw new Error('trap')"), 1e9],
])("a worker that %s in the middle of a tile gives an error, and ends the workspace", async (_name, prelude, ms) => {
  PATIENCE.startMs = 1e9;
  Object.assign(DEADLINE, { ms, slowness: 0 });
  const workers = useWorkers(prelude);
  const opened = await open();
  letWorkerGoFirst();
  expect(expectError(() => compute(opened), "limit").message).toContain("the workspace has ended");
  const { w, a } = opened;
  for (const use of [() => a.toArray(), () => nd`${a} + 1`, () => w.zeros(1), () => w.scope(() => 0)])
    expect(expectError(use, "value").message).toContain("one of its workers was lost");
  await workers[0].exit;
  expect(isRight(await open(1))).toBe(true);
});

it("a caller that fails while it shares a job ends the workspace, since workers may still be at it", async () => {
  PATIENCE.startMs = 1e9;
  useWorkers(`Atomics.load = () => ${SLEEP}`);
  const opened = await open();
  vi.spyOn(Atomics, "sub").mockImplementation(() => {
    throw new RangeError("Maximum call stack size exceeded");
  });
  expectError(() => compute(opened), "limit");
  expectError(() => opened.a.toArray(), "value");
});

it("no task is lost or done twice when short jobs of two kernels follow each other on four threads", async () => {
  PATIENCE.startMs = 1e9;
  const { w, a } = await open(4);
  for (let round = 0; round < 500; round++) {
    nd`${a} += 3`;
    nd`${a} -= 1`;
  }
  expect([w.threads, a.toTypedArray().every((x, k) => x === VALUES[k] + 1000)]).toEqual([4, true]);
});
