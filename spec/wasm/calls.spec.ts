/** What public calls do under the usual cost rule. */
import { describe, expect, it } from "vitest";
import { compile, nd, tensor } from "../../src/api/index.js";
import { expectError } from "../support/expect.js";
import { product, range } from "../support/grid.js";
import { seeded } from "../support/random.js";
import { compiledAhead, effectsOf } from "../support/statements.js";
import { expectSameItems, fresh, inJavaScript, watched, withSettings } from "../support/wasm.js";

const choose = seeded(1);

function filled(Storage, shape, itemAt = () => choose.below(200)) {
  const data = new Storage(product(shape));
  for (let k = 0; k < data.length; k++) data[k] = itemAt(k);
  return tensor(data).reshape(shape);
}

const [ROWS, COLUMNS] = [300, 260];

const OPERANDS = {
  a: filled(Float32Array, [ROWS, COLUMNS], () => choose.between(-999, 999) / 7),
  b: filled(Float32Array, [ROWS, COLUMNS]),
  d: filled(Float64Array, [ROWS * COLUMNS]),
  img: filled(Uint8Array, [200, 150, 3]),
  boxes: filled(Float32Array, [40000, 4]),
  logits: filled(Float32Array, [5, 200, 150]),
  colours: filled(Uint8Array, [5, 3]),
  mean: filled(Float32Array, [3]),
  table: filled(Float32Array, [200]),
  rows: filled(Int32Array, [280]),
  ids: filled(BigInt64Array, [80000], () => BigInt(choose.between(-200, 199))),
  m: nd("r < 100", { r: filled(Uint8Array, [ROWS, COLUMNS]) }),
};

const JOBS = [
  ["arithmetic", "a * b + 1"],
  ["a cast", "d.astype(np.int16)"],
  ["a comparison", "a < b"],
  ["where", "np.where(a > 0, a, b)"],
  ["a sum along rows", "a.sum(1)"],
  ["a maximum across rows", "a.max(0)"],
  ["a sum of everything", "d.sum()"],
  ["argmax", "colours[logits.argmax(0)]"],
  ["exp", "np.exp(a / 100)"],
  ["a lookup", "table[ids]"],
  ["picked rows", "a[rows] + b[0]"],
  ["a compaction", "a[m]"],
  ["a compaction by a comparison", "d[d > 100]"],
  ["a masked write", "a[m] = 0"],
  ["a scatter", "np.add.at(table, ids, 1)"],
  ["a strided update", "d[::2] += 1; a[:, ::2] += 1"],
  [
    "interleaved channels",
    "np.ascontiguousarray(img.transpose(2, 0, 1).astype(np.float32) / 255 - mean[:, None, None])",
  ],
  ["short rows", "boxes[:, :2] -= boxes[:, 2:] / 2"],
  ["a stencil", "b[1:-1, 1:-1] = a[2:, 1:-1] + a[:-2, 1:-1] + a[1:-1, 2:] + a[1:-1, :-2] - 4 * a[1:-1, 1:-1]"],
  ["a transpose", "a.T.copy()"],
];

function bindingsOf(source) {
  return Object.fromEntries(Object.entries(OPERANDS).filter(([name]) => source.match(/\w+/g).includes(name)));
}

/** Expects `run` to reach WebAssembly by its second call, and to do what JavaScript does. Gives the modules that it compiled. */
function expectStaged(source, bindings, run) {
  const expected = inJavaScript(() => effectsOf(bindings, (own) => nd(source, own)));
  const { result, calls, modules } = watched(() => range(2).map(() => effectsOf(bindings, run))[1]);
  expect(calls).toBeGreaterThan(0);
  expect(result.summary).toBe(expected.summary);
  expected.storages.forEach((storage, k) => expectSameItems(result.storages[k], storage, `array ${k}`));
  return modules;
}

describe.each(JOBS)("%s runs in WebAssembly", (_, source) => {
  const bindings = bindingsOf(source);

  it.each([true, false])("with eval: %s", (mayEval) => {
    const text = fresh(source);
    expectStaged(source, bindings, (own) => withSettings({ eval: mayEval }, () => nd(text, own)));
  });

  it("from a module compiled ahead of time", () => {
    expectStaged(source, bindings, compiledAhead(source, bindings));
  });
});

it("a module compiled ahead of time has one kernel for C order, and one for all other layouts", () => {
  const [source, { a, b }] = ["a * b + 1", OPERANDS];
  const run = compiledAhead(source, { a, b });
  const [specialised] = expectStaged(source, { a, b }, run);
  expect(expectStaged(source, { a: a.idx`[1:, 3:]`, b: b.idx`[:-1, :-3]` }, run)).toEqual([]);
  const [general] = expectStaged(source, { a: a.idx`[:, ::-1]`, b }, run);
  expect([specialised, general]).toEqual([expect.any(Uint8Array), expect.any(Uint8Array)]);
  expect(general).not.toEqual(specialised);
  for (const other of [b.reshape(COLUMNS, ROWS).transpose(), b.idx`[:1]`, b.idx`[::-1, :1]`])
    expect(expectStaged(source, { a, b: other }, run)).toEqual([]);
});

describe("compiling", () => {
  it("is never done for a small job, however often it is called", () => {
    const [run, a] = [compile(fresh("np.where(a > 5, a * 2, 0).sum()")), filled(Float32Array, [1000])];
    expect(watched(() => range(500).forEach(() => run({ a }))).modules).toEqual([]);
    expect(watched(() => run({ a: filled(Float32Array, [100000]) })).modules).toHaveLength(1);
  });

  it("waits until a job of medium size has been called often enough", () => {
    const [run, a] = [compile(fresh("a * 3 + 1")), filled(Float32Array, [5000])];
    expect(watched(() => run({ a })).modules).toEqual([]);
    expect(watched(() => range(100).forEach(() => run({ a }))).modules).toHaveLength(1);
  });

  it("is done once for many sizes", () => {
    const run = compile(fresh("d[:n] * 2 + 1"));
    const { modules, calls } = watched(() => range(200).forEach((k) => run({ d: OPERANDS.d, n: 70000 + 7 * k })));
    expect([modules.length, calls >= 200]).toEqual([1, true]);
  });

  it("stops after a bounded number of layouts, and a general kernel does the rest", () => {
    const run = compile(fresh("np.maximum(x * 2 + 1, y) * x - y / 3"));
    const d = filled(Float32Array, [70000 * 7]);
    const steps = [-7, -3, -2, -1, 1, 2, 3, 5];
    const modules = steps.flatMap((s) =>
      steps.flatMap((t) => {
        const bindings = { x: d.idx`[::${s}][:70000]`, y: d.idx`[::${t}][:70000]` };
        const { result, calls, modules } = watched(() => run(bindings));
        expect(calls).toBeGreaterThan(0);
        expectSameItems(result.data, inJavaScript(() => run(bindings)).data);
        return modules;
      }),
    );
    expect(modules.length).toBeLessThanOrEqual(25);
  });
});

describe.each([
  ["int32", Int32Array, Number, [200, -201, 2 ** 31 - 1]],
  ["int64", BigInt64Array, BigInt, [200, -201, 2 ** 32, -(2 ** 63)]],
])("a bad index of %s", (_, Storage, itemOf, strays) => {
  const SIZE = 100003;

  it.each(["table[i]", "table[i] = 1", "np.add.at(table, i, 1)"])(
    "in %s throws as in JavaScript, and changes nothing",
    (source) => {
      const [table, good] = [OPERANDS.table.copy(), filled(Storage, [SIZE], (k) => itemOf(k % 200))];
      for (const stray of strays) {
        for (const at of [0, 50001, SIZE - 1]) {
          const call = () =>
            expectError(() => nd(source, { table, i: good.data.with(at, itemOf(stray)) }), "out-of-bounds");
          const { result, calls } = watched(call);
          expect(calls).toBeGreaterThan(0);
          expect(result.message).toContain(`index ${BigInt(stray)} `);
          expect(result.message).toBe(inJavaScript(call).message);
        }
      }
      expect(table.data).toEqual(OPERANDS.table.data);
    },
  );
});

describe("while another thread writes to the elements that a statement leaves alone", () => {
  /** The other thread's writes come at each call of a kernel, which is between the copying of a tile in and out. */
  function race(source, Buffer) {
    const data = new Float32Array(new Buffer(4 * ROWS * COLUMNS));
    const run = () => nd(source, { ...bindingsOf(source), a: tensor(data.fill(0)).reshape(ROWS, COLUMNS) });
    range(10).forEach(run);
    inJavaScript(run);
    const others = range(data.length).filter((k) => data[k] === 0);
    const { calls } = watched(run, () => others.forEach((k) => data[k]++));
    return { calls, lost: others.filter((k) => data[k] !== calls).length };
  }

  it.each(["a[:, ::2] += b[:, ::2] + 1", "a.reshape(-1, 10)[:, 1:-1] += 1", "a[m] = 1", "a[:, rows] += 1"])(
    "%s writes them back in an ordinary buffer, and never in a shared one",
    (source) => {
      expect(race(source, ArrayBuffer).lost).toBeGreaterThan(0);
      expect(race(source, SharedArrayBuffer).lost).toBe(0);
    },
  );

  it("a statement that stores to whole rows is staged in a shared buffer too", () => {
    const { calls, lost } = race("a[1:-1] += b[1:-1] * 2 + 1", SharedArrayBuffer);
    expect([calls > 0, lost]).toEqual([true, 0]);
  });
});

describe("a result shares no storage with a temporary, which later calls use again", () => {
  const { a, b } = OPERANDS;

  it.each([
    "t = a.cumsum(0); t + t[::-1]",
    "t = a.cumsum(0); t + t[::-1], t",
    "t = a.cumsum(0); t[::2].T",
    "t = np.exp(a / 99); t[0] = 1; t.reshape(-1)",
    "t = a * 2; t[1:] += t[:-1]; np.ascontiguousarray(t)",
    "t = a * 2; t[0] = 1; t.T.ravel(), t[1, 2, ...]",
    "t = a * 2; t[0] = 1; t if t.sum() > 0 else t[::-1]",
    "t = a * 2; t[0] = 1; np.split(t, 2)",
    "t = a * 2; t[0] = 1; np.broadcast_to(t, (2, 300, 260))",
    "t = a * 2; t[0] = 1; t.astype(np.float32, copy=False)",
    "np.sort(a + 1, axis=0)",
  ])("%s", (source) => {
    const run = (own) => [nd(source, { a: own })].flat();
    run(b);
    const results = run(a);
    const before = results.map(({ data }) => data.slice());
    const later = [...run(b), nd("t = a.cumsum(1); u = t.cumsum(0); t[::-1] + u[::-1] + u", { a: b })];
    results.forEach(({ data }, k) => {
      expectSameItems(data, before[k]);
      expect(later.some((own) => own.data.buffer === data.buffer)).toBe(false);
    });
  });
});

it("toTypedArray copies a large view in WebAssembly", () => {
  const pixels = Uint8Array.from({ length: 3 * 50_000 }, (_, k) => k % 251);
  const { result, calls } = watched(() => tensor(pixels).reshape(-1, 3).idx("[:, ::-1]").toTypedArray());
  expect(calls).toBeGreaterThan(0);
  expectSameItems(
    result,
    pixels.map((_, k) => pixels[k + 2 - 2 * (k % 3)]),
    "pixels",
  );
});
