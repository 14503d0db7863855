/** What outlives a scope by design is right after the scope's room has been used again. */
import "@tensorflow/tfjs-backend-cpu";
import { existsSync } from "node:fs";
import * as tfjs from "@tensorflow/tfjs-core";
import { describe, expect, it, onTestFinished } from "vitest";
import { arange, configure, nd, takeAlongAxis, tensor, zeros } from "../../src/api/index.js";
import { idx as idxOfTfjs, toTfjs } from "../../src/interop/tfjs.js";
import { idx as idxOfZarr } from "../../src/interop/zarr.js";
import { load, restore, save, Saver } from "../../src/io/node.js";
import { decodeNpy, decodeNpz, encodeNpy, encodeNpz } from "../../src/io/npy.js";
import { gather, slice, tensorScatterAdd, Variable } from "../../src/tf/index.js";
import { compiled } from "../aot/support.js";
import { version3 } from "../interop/zarr-support.js";
import { dict, fixture, refusal, scratch, VALUES, withHeader } from "../io/support.js";
import { describeGpu, gpu, valuesOf } from "../support/gpu.js";
import { fresh } from "../support/wasm.js";
import { ADDING, dirty, leaked, moduleOf, opened, range } from "./lifetimes.js";

const ints = (values) => tensor(values, { dtype: "int32" });

describe.each([1, 2])("with %i threads", (threads) => {
  /** What `start` gives in a scope, once the room is overwritten and the workspace is disposed of. */
  async function outliving<T>(start: (w) => T): Promise<T> {
    const w = await opened({ threads });
    const made = leaked(w, () => start(w));
    w.dispose();
    return made;
  }

  describe("a variable", () => {
    it.each<[string, () => Variable<never>]>([
      ["made of a list", () => new Variable([1, 2]) as never],
      ["made of the scope's tensor", () => new Variable(nd`np.arange(2.0) + 1`) as never],
      ["cast as it is made", () => new Variable(arange(1, 3), { dtype: "float32" }) as never],
      ["assigned", () => new Variable([0, 0]).assign(tensor([1, 2])) as never],
      ["given another shape", () => new Variable([0]).assign(tensor([1, 2]), { validateShape: false }) as never],
      ["updated", () => new Variable([1, 0]).scatterAdd(ints([1]), tensor([2])) as never],
    ])("lasts when it is %s in a scope", async (_, make) => {
      expect((await outliving(make)).toJSON().values).toEqual([1, 2]);
    });
  });

  describe("a file", () => {
    it.each(["t.npy", "t.npz", "t.json", "t.csv"])("is saved as %s with the values at the call", async (name) => {
      const path = scratch()(name);
      await outliving(() => save(path, tensor([1.5, 2.5])));
      const loaded = await load(name.endsWith("npz") ? `${path}:arr_0` : path);
      expect([...loaded.toTypedArray()]).toEqual([1.5, 2.5]);
    });

    it("is saved from a record, and by a Saver", async () => {
      const at = scratch();
      const paths = await outliving((w) => {
        const record = { t: w.tensor([1, 2]), v: new Variable([3]) };
        const saved = save(at("all.npz"), record).then(() => at("all.npz"));
        return Promise.all([saved, new Saver(record).save(at("model"), { globalStep: ints(7) })]);
      });
      expect(paths[1]).toBe(at("model-7.npz"));
      for (const path of paths) expect(await load(path)).toEqual({ t: tensor([1, 2]), v: tensor([3]) });
    });

    it("is loaded and restored after the scope that asked for it", async () => {
      const [path, v] = [scratch()("t.npz"), new Variable([0, 0])];
      await save(path, { v: [1, 2] });
      const [loaded] = await outliving(() => Promise.all([load(path), restore(path, { v })]));
      expect([loaded.v.toArray(), v.readValue().toArray()].flat()).toEqual([1, 2, 1, 2]);
    });

    it("is not saved from a tensor that has ended", async () => {
      const [path, t] = [scratch()("t.npy"), await outliving(() => arange(2))];
      await expect(save(path, t)).rejects.toThrow(refusal("value", /disposed/));
      expect(existsSync(path)).toBe(false);
    });

    it("restores nothing if one of the tensors ends meanwhile", async () => {
      const [path, v] = [scratch()("t.npz"), new Variable([0])];
      await save(path, { v: [1], t: [2] });
      await expect(outliving(() => restore(path, { v, t: zeros(1) }))).rejects.toThrow(refusal("value", /disposed/));
      expect(v.readValue().toArray()).toEqual([0]);
    });

    it("is encoded into a buffer of its own", async () => {
      const files = await outliving((w) => {
        const t = w.tensor(VALUES.int16, { dtype: "int16" });
        return [encodeNpy(t), encodeNpz({ t }), encodeNpz({ t }, { compressed: true })];
      });
      for (const { buffer } of files) expect(buffer).toBeInstanceOf(ArrayBuffer);
      expect(new Uint8Array(files[0].buffer)).toEqual(fixture("int16"));
      for (const { buffer } of files.slice(1)) expect(decodeNpz(buffer).t.toArray()).toEqual(VALUES.int16);
    });

    it("is decoded in a scope, from the scope's bytes", async () => {
      const w = await opened({ threads });
      const decoded = (bytes) => w.scope(() => decodeNpy(w.tensor(bytes).data).toArray());
      expect(decoded(fixture("int16"))).toEqual(VALUES.int16);
      expect(decoded(withHeader(dict("|S2", "(1,)"), [0xc3, 0xa9]))).toEqual(["é"]);
    });
  });

  it("a read of a Zarr array keeps its operands", async () => {
    const store = version3({ shape: [4] }, [10, 11, 12, 13]);
    const read = () => idxOfZarr(store, "[i]", { i: ints([3, 0, 9]) }, { bounds: "fill", fill: ints(5) });
    expect((await outliving(read)).toArray()).toEqual([13, 10, 5]);
  });

  it("tfjs keeps its tensors", async () => {
    await tfjs.setBackend("cpu");
    const x = tfjs.tensor([1, 2, 3]);
    const made = await outliving(() => [
      toTfjs(tensor([1, 2], { dtype: "float32" })),
      toTfjs(tensor([3, 4])),
      idxOfTfjs(x, "[i]", { i: ints([2, 0]) }),
      tfjs.grad((y) => idxOfTfjs(y, "[[2, 2]]"))(x),
    ]);
    expect(made.flatMap((t) => t.arraySync())).toEqual([1, 2, 3, 4, 3, 1, 0, 0, 2]);
  });

  it("tfjs keeps the positions for a gradient", async () => {
    const w = await opened({ threads });
    const gradient = tfjs.grad((x) => leaked(w, () => idxOfTfjs(x, "[i]", { i: ints([2, 2, 0]) })));
    expect(gradient(tfjs.tensor([1, 2, 3])).arraySync()).toEqual([1, 0, 2]);
  });

  describe.each([true, false])("a call that was first made in a scope, with eval: %s,", (usesEval) => {
    const N = 30_000;
    const thirds = range(N / 3, (k) => 3 * k);
    it.each<[string, number[]]>([
      ["a[[2, 0, 1]]", [2, 0, 1]],
      ["a[np.array([[True, False, True]])[0].nonzero()]", [0, 2]],
      ["a[a % 3 == 0]", thirds],
      ["a.reshape(-1, 3)[:, [0]].ravel()", thirds],
      ["b = np.sort(-a); c = b[::-1] * 2; c[1:] - c[:-1]", range(N - 1, () => -2)],
      ["b = np.zeros(3); np.add.at(b, (a % 3).astype(int), 1); b + [1, 2, 3]", range(3, (k) => N / 3 + k + 1)],
    ])("holds on to nothing of it: %s", async (text, expected) => {
      configure({ eval: usesEval });
      onTestFinished(() => configure({ eval: true }));
      const [w, source, a] = [await opened({ threads }), fresh(text), tensor(range(N))];
      const call = () => [...(/^a\[\[/.test(text) ? a.idx(source) : nd(source, { a })).toTypedArray()].join();
      const results = [leaked(w, call), call(), leaked(w, call)];
      w.dispose();
      expect([...results, call()]).toEqual(Array(4).fill(expected.join()));
    });
  });

  it("a compiled module works in a scope and after it", async () => {
    const w = await opened({ threads });
    const run = moduleOf("(a * 2)[a % 2 == 1]");
    const first = w.scope(() => run({ a: arange(6) }));
    dirty(w);
    w.dispose();
    expect([first.toArray(), run({ a: arange(4) }).toArray()]).toEqual([
      [2, 6, 10],
      [2, 6],
    ]);
  });

  it("a write still sees which tensors of a workspace overlap", async () => {
    const w = await opened({ threads });
    const t = w.tensor(range(20_000));
    t.at`[1:]`.assign(tensor(t.idx`[:-1]`.toTypedArray()));
    expect([...t.data]).toEqual(range(20_000, (k) => Math.max(0, k - 1)));
  });

  describeGpu("a GPU", () => {
    const table = () => gpu.upload(ints([10, 11, 12]));
    /** The host waits for the count of this mask, and later calls wait for the host. */
    const mask = () => gpu.upload(tensor([true, false, true]));

    it("takes an upload", async () => {
      const [g, v] = await outliving(() => [gpu.upload(ints([1, 2])), new Variable(table()).assign(ints([3, 4, 5]))]);
      expect([await valuesOf(g), await valuesOf((await v).readValue())].flat()).toEqual([1, 2, 3, 4, 5]);
    });

    it("keeps the operands of a call that waits for a count", async () => {
      const g = gpu.upload(arange(6).reshape(3, 2));
      expect(await valuesOf(outliving(() => g.idx`[${mask()}, ${[1, 0]}]`))).toEqual([1, 4]);
      expect(await valuesOf(outliving(() => g.idx`[${mask()}, ${ints([1, 0])}]`))).toEqual([1, 4]);
      expect(await valuesOf(outliving(() => table().at`[${mask()}]`.set(ints([1, 2]))))).toEqual([1, 11, 2]);
    });

    it("keeps the operands of a call that waits for its turn", async () => {
      const types = { a: "int32[?]", i: "int32[?]" };
      const [read, update] = [{}, ADDING].map((more) => compiled("a[i]", types, { target: "wgsl", ...more }));
      const [g, v] = [table(), new Variable(table())];
      const results = await outliving(() => [
        g.idx`[${mask()}]`,
        g.idx("[i]", { i: ints([2, 1]) }),
        g.at`[${ints([0])}]`.add(ints([5])),
        v.scatterAdd(ints([1]), ints([9])).then(() => v.readValue()),
        read({ a: g, i: [1] }),
        update({ a: g, i: ints([2]) }, ints([3])),
        gather(g, ints([1, 1])),
        takeAlongAxis(g, ints([2])),
        slice(g, ints([1]), ints([2])),
        tensorScatterAdd(g, ints([[0]]), ints([1])),
      ]);
      expect(await Promise.all(results.map(valuesOf))).toEqual([
        [10, 12],
        [12, 11],
        [15, 11, 12],
        [10, 20, 12],
        [11],
        [10, 11, 15],
        [11, 11],
        [12],
        [11, 12],
        [11, 11, 12],
      ]);
    });
  });
});
