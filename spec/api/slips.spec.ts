// The options of `at`, and bindings that would be ignored in silence.
import "@tensorflow/tfjs-backend-cpu";
import * as tf from "@tensorflow/tfjs-core";
import * as zarr from "zarrita";
import { afterEach, describe, expect, it, vi } from "vitest";
import { arange, compile, tensor, zeros } from "../../src/api/index.js";
import { idx as tfjsIdx } from "../../src/interop/tfjs.js";
import { idx as zarrIdx } from "../../src/interop/zarr.js";
import { Variable } from "../../src/tf/index.js";
import { expectError } from "../support/expect.js";

describe("the options of at", () => {
  const clipped = (t = arange(4)) => t.at("a[[9]]", {}, { bounds: "clip" });

  it("hold for reads, writes and gradients", () => {
    expect(clipped().get().toArray()).toEqual([3]);
    expect(clipped().set(7).toArray()).toEqual([0, 1, 2, 7]);
    expect(clipped().assignAdd(7).toArray()).toEqual([0, 1, 2, 10]);
    expect(clipped().vjp([5]).toArray()).toEqual([0, 0, 0, 5]);
    expect(clipped().vjp([5], { sparse: true }).indices.toArray()).toEqual([3]);
    expect(clipped().vjpUpdate("add", [1, 2, 3, 4], [1]).value.toArray()).toEqual([4]);
    expect(
      clipped(new Variable([1, 2]))
        .assign(0)
        .readValue()
        .toArray(),
    ).toEqual([1, 0]);
  });

  it("give way to those of the method, where they are given", () => {
    expect(clipped().get({ bounds: "wrap" }).toArray()).toEqual([1]);
    expect(clipped().get({ bounds: undefined }).toArray()).toEqual([3]);
    expectError(() => clipped().set(0, { bounds: "raise" }), "out-of-bounds");
  });

  it("serve both kinds of call at once", () => {
    const selection = arange(2).at("[[1, 9]]", undefined, { bounds: "fill", fill: -1, deterministic: true });
    expect([selection.get().toArray(), selection.add(5).toArray()]).toEqual([
      [1, -1],
      [0, 6],
    ]);
  });

  it("fill out in a read, and refuse it in a write", () => {
    const out = zeros(1, "int32");
    const selection = arange(4).at("[[2]]", {}, { out });
    expect([selection.get() === out, out.toArray()]).toEqual([true, [2]]);
    expectError(() => selection.set(0), "value");
  });

  it("are checked", () => {
    expectError(() => arange(4).at("[0]", {}, { bound: "clip" }), "value");
    expectError(() => arange(4).at("[0]", {}, "clip"), "value");
    for (const bad of ["wrap", null, [], { bound: "wrap" }]) expectError(() => clipped().get(bad), "value");
  });
});

describe("an ignored binding", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => undefined);
  afterEach(() => void warn.mockClear());
  const warnings = () => warn.mock.calls.map(([text]) => text);
  const t = arange(4);

  it.each([
    ["idx", "bounds", (source, bindings) => t.idx(source, bindings)],
    ["oindex", "fill", (source, bindings) => t.oindex(source, bindings)],
    ["at", "deterministic", (source, bindings) => t.at(source, bindings).get()],
    ["variable", "out", (source, bindings) => new Variable(t).idx(source, bindings)],
    ["compile", "bounds", (source, bindings) => compile(source)({ ...bindings, compile: t })],
  ])("is warned of once in %s if it is named %s", (root, name, call) => {
    for (let k = 0; k < 2; k++) expect(call(`${root}[[1]]`, { [name]: "clip" }).toArray()).toEqual([1]);
    expect(warnings()).toEqual([expect.stringContaining(`the binding ${name} is ignored`)]);
  });

  it("is warned of once for each expression if it has the root's name", () => {
    for (const source of ["logits[::2]", "logits[::2]", "logits[:3:2]"]) {
      expect(t.idx(source, { logits: arange(10) }).toArray()).toEqual([0, 2]);
    }
    expect(warnings()).toEqual(new Array(2).fill(expect.stringContaining("the binding logits is ignored")));
  });

  it("is warned of over a Zarr array and a tensor of tfjs", async () => {
    await zarrIdx(await zarr.create(new Map(), { shape: [2], chunkShape: [2], dtype: "int8" }), "z[0]", { fill: 1 });
    tfjsIdx(tf.tensor([1]), "x[0]", { x: tf.tensor([2]) });
    expect(warnings().filter((text) => /^ndidx.*binding (fill|x) is ignored/.test(text))).toHaveLength(2);
  });

  it("is no slip if it is used, is the tensor itself, or has another name", () => {
    const v = new Variable(t);
    t.idx("a[fill]", { fill: 1, other: 2, a: t });
    t.idx("a[1]", { a: t.idx`[:]`, bounds: undefined });
    t.idx("out[0]", { out: t });
    v.idx("v[0]", { v });
    tensor([1]).idx("[0]", { a: t });
    compile("out[0]")({ out: [1, 2] });
    compile("[0]")({ out: [1, 2] });
    expect(warnings()).toEqual([]);
  });
});
