/** What a scope frees, what it returns, and what becomes of its other tensors. */
import { inspect } from "node:util";
import { describe, expect, it } from "vitest";
import {
  arange,
  compile,
  explain,
  nd,
  putAlongAxis,
  takeAlongAxis,
  Tensor,
  tensor,
  zeros,
} from "../../src/api/index.js";
import { encodeNpy, encodeNpz } from "../../src/io/npy.js";
import * as tf from "../../src/tf/index.js";
import { compiled } from "../aot/support.js";
import { expectError } from "../support/expect.js";
import { ADDING, dirty, expectEnded, leaked, memoryOf, moduleOf, opened, range } from "./lifetimes.js";

describe("a scope", () => {
  it("puts results in the workspace, and frees their room", async () => {
    const w = await opened();
    const place = () => w.scope(() => (({ buffer, byteOffset }) => ({ buffer, byteOffset }))(nd`np.ones(9)`.data));
    const [first, second] = [place(), place()];
    expect(first.buffer).toBe(memoryOf(w));
    expect(second.byteOffset).toBe(first.byteOffset);
    expect(nd`np.ones(9)`.data.buffer).not.toBe(memoryOf(w));
  });

  it.each([
    ["a list among the operands", (x) => nd`${x}[:] = ${range(100)}`],
    ["a list of indices", (x) => x.at`[${range(100)}]`.assign(range(100))],
    ["an error", (x) => expectError(() => nd`np.sort(${x})[${x} + 100]`, "out-of-bounds")],
  ])("has no less room after a call with %s", async (_, call) => {
    const w = await opened();
    const x = w.zeros(100, "int32");
    const next = () => w.zeros(2).data.byteOffset;
    w.scope(() => {
      const before = next();
      call(x);
      expect(next()).toBe(before + 16);
    });
  });

  it("lets an empty view start where its last storage ends", async () => {
    const w = await opened();
    expect(w.scope(() => tensor(w.zeros(2).data.subarray(2)).toArray())).toEqual([]);
  });

  it("points at the operand that it has freed", async () => {
    const gone = leaked(await opened(), () => arange(3));
    expectEnded(() => nd("1 + gone", { gone }), /1 \+ gone\n +\^{4}/);
  });

  it("takes only a function", async () => {
    const w = await opened();
    for (const given of [undefined, 1, {}]) expectError(() => w.scope(given as never), "value");
  });

  it("ends when its function throws, and passes the error on", async () => {
    const w = await opened();
    const fault = new Error("mine");
    let t, address;
    const fail = () => {
      t = arange(4);
      address = t.data.byteOffset;
      throw fault;
    };
    expect(() => w.scope(fail)).toThrow(fault);
    expectEnded(() => t.toArray());
    expect(arange(4).data.buffer).not.toBe(memoryOf(w));
    expect(w.scope(() => arange(4).data.byteOffset)).toBe(address);
  });

  it("goes on after a call in it throws", async () => {
    const w = await opened();
    const result = w.scope(() => {
      const t = arange(3);
      expectError(() => t.idx`[[0, 5]]`, "out-of-bounds");
      return [t, t.idx`[[2, 0]]`];
    });
    expect(result.map((t) => t.toArray())).toEqual([range(3), [2, 0]]);
  });

  it("refuses a promise, and leaves no rejection unhandled", async () => {
    const w = await opened();
    const later = async () => {
      const t = arange(3);
      await null;
      return t.toArray();
    };
    for (const fn of [later, () => ({ then() {} })]) expectEnded(() => w.scope<unknown>(fn), /promise/);
    await new Promise((resolve) => setTimeout(resolve));
  });

  it("keeps its writes to older tensors", async () => {
    const w = await opened();
    const [inside, outside] = [w.zeros(3), zeros(3)];
    w.scope(() => {
      inside.at`[[0, 2]]`.assign(nd`np.array([1.0, 2.0])`);
      inside.idx("[[2, 1, 0]]", {}, { out: outside });
    });
    dirty(w);
    expect([...inside.data, ...outside.data]).toEqual([1, 0, 2, 2, 0, 1]);
  });

  it("keeps a tensor that a getter makes during a call", async () => {
    const w = await opened();
    let made;
    const holder = {
      get x() {
        return (made = arange(3));
      },
    };
    w.scope(() => {
      expect(nd<number>`int(${holder as never}.x.sum())`).toBe(3);
      tensor([9, 9, 9]);
      expect(made.toArray()).toEqual([0, 1, 2]);
    });
  });

  it("may see its workspace disposed of", async () => {
    const [w, other] = [await opened(), await opened()];
    const result = w.scope(() => {
      const t = arange(3);
      w.dispose();
      expectEnded(() => t.toArray(), /disposed/);
      return 5;
    });
    expect(result).toBe(5);
    expectEnded(() => other.scope(() => [arange(3), other.dispose()]), /disposed/);
    expect(arange(2).toArray()).toEqual([0, 1]);
  });
});

describe("nested scopes", () => {
  it("end from the inside out", async () => {
    const w = await opened();
    w.scope(() => {
      const outer = arange(3);
      const inner = leaked(w, () => nd`${outer} + 1`);
      const [view, returned] = w.scope(() => [outer.idx`[1:]`, nd`${outer} * 2`]);
      dirty(w);
      expectEnded(() => inner.toArray());
      expect(view.data).toBe(outer.data);
      expect([outer, returned].map((t) => t.toArray())).toEqual([range(3), [0, 2, 4]]);
    });
  });

  it("may be of two workspaces", async () => {
    const [one, other] = [await opened(), await opened()];
    const memories = [memoryOf(one), memoryOf(other)];
    const homeOf = (t) => memories.indexOf(t.data.buffer);
    const kept = leaked(one, () => {
      const [own, copied] = other.scope(() => {
        const made = [one.tensor([1, 2]), nd`np.arange(2.0)`];
        expect(made.map(homeOf)).toEqual([0, 1]);
        return made;
      });
      const lasting = other.tensor([7]);
      expect([own, copied, arange(2), lasting].map(homeOf)).toEqual([0, -1, 0, 1]);
      expect(nd`${own} + ${copied}`.toArray()).toEqual([1, 3]);
      return { own, lasting };
    });
    expectEnded(() => kept.own.toArray());
    expect(kept.lasting.toArray()).toEqual([7]);
  });
});

describe.each([1, 2])("what a scope returns, with %i threads,", (threads) => {
  async function returned<T>(fn: () => T): Promise<T> {
    const w = await opened({ threads });
    const result = w.scope(fn);
    dirty(w);
    w.dispose();
    return result;
  }

  it("is a tensor in memory of its own", async () => {
    const t = await returned(() => arange(6).reshape(2, 3));
    expect(t).toBeInstanceOf(Tensor);
    expect(t.data.buffer).toBeInstanceOf(ArrayBuffer);
    expect([...new Int32Array(t.data.buffer)]).toEqual(range(6));
  });

  it("is found in arrays and plain objects, with cycles too", async () => {
    const untouched = { n: 1 };
    const result = await returned(() => {
      const t = arange(2);
      const all = { list: [t, [t]], bare: Object.assign(Object.create(null), { t }), untouched, self: {} };
      return Object.freeze(Object.assign(all, { self: all }));
    });
    expect(result.list[0]).toEqual(arange(2));
    expect(result.list[1][0]).toBe(result.list[0]);
    expect(result.bare.t).toBe(result.list[0]);
    expect(result.self).toBe(result);
    expect(result.untouched).toBe(untouched);
  });

  it("is not looked for in other objects", async () => {
    const map = await returned(() => new Map([["t", arange(2)]]));
    expectError(() => map.get("t")!.toArray(), "value");
  });

  it("may be any view", async () => {
    const views = await returned(() =>
      [
        "np.arange(6)[::-2]",
        "np.arange(6).reshape(2, 3).T",
        "np.broadcast_to(np.arange(2), (2, 2))",
        "np.arange(6)[4:2]",
        "np.arange(6.0).sum()",
        "(np.arange(3) * 1j)[1:]",
      ].map((source) => nd(source)),
    );
    expect(views.map((t) => JSON.stringify(t.toArray(), (_, x) => (typeof x === "bigint" ? Number(x) : x)))).toEqual([
      "[5,3,1]",
      "[[0,3],[1,4],[2,5]]",
      "[[0,1],[0,1]]",
      "[]",
      "15",
      '[{"re":0,"im":1},{"re":0,"im":2}]',
    ]);
  });

  it("shares memory where it did", async () => {
    const [t, tail, bare] = await returned(() => {
      const own = arange(4);
      return [own, own.idx`[:1:-1]`, own.idx`[1:]`.toTypedArray()] as const;
    });
    t.at`[3]`.assign(9);
    expect([tail.toArray(), [...bare]]).toEqual([
      [9, 2],
      [1, 2, 9],
    ]);
  });

  it("stays a view of older storage", async () => {
    const w = await opened({ threads });
    for (const older of [arange(4), w.tensor(arange(4))]) {
      const view = w.scope(() => older.idx`[2:]`);
      older.at`[2]`.assign(7);
      expect(view.toArray()).toEqual([7, 3]);
    }
  });

  it("may be a tuple, or sparse slices", async () => {
    const { points, slices } = await returned(() => ({
      points: nd<never>`np.nonzero(np.eye(2))`,
      slices: zeros(3).at`[[2, 2]]`.vjp([1, 2], { sparse: true }),
    }));
    expect(arange(4).reshape(2, 2).idx`[${points}]`.toArray()).toEqual([0, 3]);
    expect(slices.toDense().toArray()).toEqual([0, 0, 3]);
  });
});

const live = () => tensor([5, 6], { dtype: "int32" });
const TYPES = { a: "int32[?]", i: "int32[?]" };

/** `t` is the int32 tensor `[1, 0]`. */
const USES: ((t) => unknown)[] = [
  (t) => t.T,
  (t) => t.transpose(0),
  (t) => t.reshape(2, 1),
  (t) => [...t],
  (t) => t.copy(),
  (t) => t.astype("int8"),
  (t) => t.astype("object"),
  (t) => t.toString(),
  (t) => `${t}`,
  (t) => JSON.stringify(t),
  (t) => t.toArray(),
  (t) => t.toTypedArray(),
  (t) => t.idx`[:]`,
  (t) => t.oindex`[[0]]`,
  (t) => t.vindex`[[0]]`,
  (t) => t.at`[0]`,
  (t) => tensor(t),
  (t) => tensor([t, t]),
  (t) => tensor(t.data),
  (t) => tensor({ data: t.data, shape: [2] }),
  (t) => live().idx`[${t}]`,
  (t) => live().idx`[${[t, t]}]`,
  (t) => live().idx("[t]", { t }),
  (t) => live().idx("[:]", {}, { out: t }),
  (t) => live().idx("[[0, 1]]", {}, { out: t }),
  (t) => live().at`[:]`.assign(t),
  (t) => live().at`[None]`.add([t]),
  (t) => live().at`[${t}]`.set(0),
  (t) => live().at`[:]`.vjp(t),
  (t) => live().at`[:]`.vjpUpdate("add", t, [2]),
  (t) => nd`${t}`,
  (t) => nd`len(${t})`,
  (t) => nd`np.stack(${[t, t]})`,
  (t) => nd("o.t + 1", { o: { t } }),
  (t) => nd("t[0] = 1", { t }),
  (t) => compile("t[0]")({ t }),
  (t) => compile("t + 1")({ t }),
  (t) => explain("t[0]", { t }),
  (t) => takeAlongAxis(live(), t),
  (t) => putAlongAxis(t, [0], 1, 0),
  (t) => tf.gather(t, [0]),
  (t) => tf.gather(live(), t),
  (t) => tf.gatherNd(live(), [t]),
  (t) => tf.slice(t, [0], [1]),
  (t) => tf.scatterNd([[0], [1]], t, [2]),
  (t) => tf.tensorScatterAdd(live(), [[0], [1]], t),
  (t) => new tf.IndexedSlices(t, [0, 1]),
  (t) => new tf.Variable(t),
  (t) => new tf.Variable(live()).assign(t),
  (t) => new tf.Variable(live()).scatterAdd(t, [1, 1]),
  (t) => encodeNpy(t),
  (t) => encodeNpz({ t }),
  (t) => compiled("a[i]", TYPES)({ a: t, i: [0] }),
  (t) => compiled("a[i]", TYPES)({ a: live(), i: t }),
  (t) => compiled("a[i]", { ...TYPES, i: "int32[?,?]" })({ a: live(), i: [t] }),
  (t) => compiled("a[i]", TYPES, ADDING)({ a: live(), i: [0, 1] }, t),
  (t) => moduleOf("a + 1")({ a: t }),
];

describe.each([
  ["scope has ended", 1, /scope that has ended/],
  ["workspace is disposed of", 1, /disposed/],
  ["shared workspace is disposed of", 2, /disposed/],
])("a tensor whose %s", (how, threads, why) => {
  async function ended<T>(make: (w) => T): Promise<T> {
    const w = await opened({ threads });
    if (how === "scope has ended") return leaked(w, () => make(w));
    const made = make(w);
    w.dispose();
    return made;
  }

  it("is refused by every call", async () => {
    const t = await ended((w) => w.tensor([1, 0], { dtype: "int32" }));
    for (const use of USES) {
      // The bare storage of unshared memory says that it is detached.
      const message = /t\.data/.test(String(use)) ? /./ : why;
      expect(() => use(t), String(use)).toThrow(
        expect.objectContaining({ name: "IndexingError", code: "value", message: expect.stringMatching(message) }),
      );
    }
  });

  it("is refused as a scalar, and when it is empty", async () => {
    const [one, none] = await ended((w) => [w.tensor(1, { dtype: "int32" }), w.zeros([0, 2])]);
    expectEnded(() => one.item(), why);
    expectEnded(() => Number(one), why);
    expectEnded(() => live().idx`[${one}:]`, why);
    expectEnded(() => live().idx("[[9]]", {}, { bounds: "fill", fill: one }), why);
    expectEnded(() => [...none], why);
    expectEnded(() => none.toTypedArray(), why);
  });

  it("ends the views, selections and iterators that were made of it", async () => {
    const { view, part, selection, rows } = await ended((w) => {
      const t = w.zeros([2, 2]);
      const started = t[Symbol.iterator]();
      started.next();
      return { view: t.T, part: t.idx`[1]`.toTypedArray(), selection: t.at`[0]`, rows: started };
    });
    expectEnded(() => view.toArray(), why);
    expectError(() => tensor(part), "value");
    expectEnded(() => selection.get(), why);
    expectEnded(() => selection.assign(1), why);
    expectEnded(() => rows.next(), why);
  });

  it("can be logged, and tells its shape and dtype", async () => {
    const t = await ended((w) => w.zeros([2, 3], "int8"));
    expect(inspect({ t })).toMatch(why);
    expect([t.shape, t.dtype, t.size, t.ndim]).toEqual([[2, 3], "int8", 6, 2]);
  });
});

it("refuses the elements of an ended scope when a later one has their room", async () => {
  const w = await opened();
  const part = leaked(w, () => arange(8).idx`[2:]`.toTypedArray());
  w.scope(() => {
    arange(8);
    expectEnded(() => tensor(part));
  });
});
