/** Making a workspace, filling it, and disposing of it. */
import { afterEach, describe, expect, it, vi } from "vitest";
import { arange, configure, nd, tensor } from "../../src/api/index.js";
import { workspace } from "../../src/workspace/index.js";
import { expectError } from "../support/expect.js";
import { dirty, expectEnded, leaked, memoryOf, opened, range, warnings } from "./lifetimes.js";

describe("the options", () => {
  it.each<[unknown, string]>([
    [{ bytes: 0 }, "value"],
    [{ bytes: -1 }, "value"],
    [{ bytes: 1.5 }, "value"],
    [{ bytes: NaN }, "value"],
    [{ bytes: Infinity }, "value"],
    [{ bytes: "1024" }, "value"],
    [{ bytes: null }, "value"],
    [{ bytes: 2 ** 40 }, "limit"],
    [{ threads: 0 }, "value"],
    [{ threads: 2.5 }, "value"],
    [{ threads: true }, "value"],
    [{ threads: 10_000 }, "limit"],
    [{ size: 1024 }, "value"],
    [1024, "value"],
    [[], "value"],
  ])("refuse %j", async (options, code) => {
    await expect(workspace(options as never)).rejects.toMatchObject({ name: "IndexingError", code });
  });

  it("default to one thread and memory that is not shared", async () => {
    using w = await workspace();
    expect(w.threads).toBe(1);
    expect(memoryOf(w)).toBeInstanceOf(ArrayBuffer);
    expect(memoryOf(w).byteLength).toBeGreaterThanOrEqual(2 ** 28);
  });

  it("may ask for a single byte", async () => {
    const w = await opened({ bytes: 1 });
    expect(w.tensor([7]).toArray()).toEqual([7]);
  });
});

describe("w.tensor and w.zeros", () => {
  it("copy in C order, and take the options of tensor()", async () => {
    const w = await opened();
    const source = arange(6).reshape(2, 3);
    const t = w.tensor(source.T);
    source.data.fill(9);
    expect([...t.data]).toEqual([0, 3, 1, 4, 2, 5]);
    expect(t.data.buffer).toBe(memoryOf(w));
    expect(w.tensor([1, 2], { dtype: "int8", shape: [2, 1] })).toEqual(tensor([[1], [2]], { dtype: "int8" }));
  });

  it("refuse what tensor() and zeros() refuse", async () => {
    const w = await opened();
    expectError(() => w.tensor([[1], [2, 3]]), "value");
    expectError(() => w.tensor([1], { dtype: "int7" as never }), "value");
    expectError(() => w.zeros([-1]), "value");
  });

  it("give zeros where a scope has been", async () => {
    const w = await opened();
    for (const size of [1, 7, 1000, 2 ** 21 + 3]) {
      dirty(w);
      expect(w.scope(() => w.zeros(size, "uint8").data.some(Boolean))).toBe(false);
    }
    // What is made outside scopes comes from the other end of the memory.
    dirty(w, 2 ** 22);
    for (const size of [1, 7, 1000, 2 ** 21 + 3]) expect(w.zeros(size, "uint8").data.some(Boolean)).toBe(false);
  });

  it("keep objects in ordinary memory", async () => {
    const w = await opened();
    expect(w.scope(() => w.tensor(["a", "b"]).idx`[[1, 0]]`).toArray()).toEqual(["b", "a"]);
  });
});

describe("a full workspace", () => {
  it("warns once, and gives the same results", async () => {
    const [w, seen] = [await opened({ bytes: 4096 }), warnings()];
    const [small, large] = [w.tensor([2]), w.tensor(range(20_000))];
    for (let round = 0; round < 3; round++) {
      const result = w.scope(() => nd`${large}[::-1] * ${small} + 1`);
      dirty(w, 2048);
      expect([...result.data]).toEqual(range(20_000, (k) => 2 * (19_999 - k) + 1));
    }
    expect(seen).toEqual([expect.stringMatching(/4096 bytes has no room/)]);
  });

  it("keeps its one warning when an array fits nowhere", async () => {
    const [w, seen] = [await opened({ bytes: 64 }), warnings()];
    expectError(() => w.zeros(2 ** 40), "limit");
    expect(seen).toEqual([]);
    w.zeros(1000);
    expect(seen).toHaveLength(1);
  });

  it("ends what did not fit as it ends the rest", async () => {
    const [w] = [await opened({ bytes: 64 }), warnings()];
    const [scoped, own] = [leaked(w, () => arange(1000)), w.zeros(1000)];
    expectEnded(() => scoped.toArray());
    w.dispose();
    expectEnded(() => own.toArray(), /disposed/);
  });

  it("is not filled by the temporaries of many calls in one scope", async () => {
    const [w, seen] = [await opened({ bytes: 2 ** 16 }), warnings()];
    const t = w.tensor(range(1000, (k) => 1000 - k));
    w.scope(() => range(200, () => nd<number>`float(np.sort(${t})[0])`).forEach((least) => expect(least).toBe(1)));
    expect(seen).toEqual([]);
  });
});

describe.each([
  ["turned off", () => configure({ wasm: false })],
  ["missing", () => vi.stubGlobal("WebAssembly", undefined)],
])("with WebAssembly %s", (_, remove) => {
  afterEach(() => {
    vi.unstubAllGlobals();
    configure({ wasm: true });
  });

  it("a workspace has one thread, warns once, and keeps its rules", async () => {
    remove();
    const [w, seen] = [await opened({ threads: 2 }), warnings()];
    const t = w.tensor([1, 2, 3]);
    expect(w.threads).toBe(1);
    expect(w.scope(() => nd`${t} * 2`).toArray()).toEqual([2, 4, 6]);
    expectEnded(() => leaked(w, () => t.copy()).toArray());
    expect(seen).toEqual([expect.stringMatching(/needs WebAssembly/)]);
    w.dispose();
    expectEnded(() => t.toArray(), /disposed/);
  });
});

describe("dispose", () => {
  it("may be called twice, and ends every other method", async () => {
    const w = await opened();
    w.dispose();
    w.dispose();
    for (const use of [() => w.tensor([1]), () => w.zeros(1), () => w.scope(() => 1)]) expectEnded(use, /disposed/);
  });

  it("is called by `using`, and spares what a scope returned", async () => {
    let inside, returned;
    {
      using w = await workspace({ bytes: 4096 });
      inside = w.tensor([1, 2]);
      returned = w.scope(() => nd`${inside} + 1`);
    }
    expectEnded(() => inside.toArray(), /disposed/);
    expect(returned.toArray()).toEqual([2, 3]);
  });
});

describe("two workspaces", () => {
  it.each([1, 2])("mix their tensors freely, with %i threads", async (threads) => {
    const [one, other] = [await opened({ threads }), await opened({ threads })];
    // The two lie at the same address of their memories.
    const [a, b] = [one.tensor(range(50_000)), other.tensor(range(50_000, (k) => 3 * k))];
    expect([...one.scope(() => nd`${a} + ${b}`).data]).toEqual(range(50_000, (k) => 4 * k));
    other.scope(() => void a.at`[::-1]`.assign(b));
    other.dispose();
    expect([...a.data]).toEqual(range(50_000, (k) => 3 * (49_999 - k)));
    expectEnded(() => one.scope(() => nd`${a} + ${b}`), /disposed/);
  });
});
