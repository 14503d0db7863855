// Never run: types.spec.ts has the compiler check this file against the built package.
import type { PlanDescription, ProgramDescription } from "ndidx";
import { arange, compile, explain, nd, putAlongAxis, takeAlongAxis, tensor, zeros, Tensor, type Complex } from "ndidx";
import { load } from "ndidx/node";
import ndidx from "ndidx/plugin";
import * as tf from "ndidx/tf";
import type { Gpu, GpuTensor } from "ndidx/webgpu";
import { workspace, type Workspace, type WorkspaceOptions } from "ndidx/workspace";
import type { NdArray } from "ndarray";
import type { TypedTensor } from "onnxruntime-common";
import type { UserConfig } from "vite";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** Compiles only if the value has exactly this type. */
declare function is<Expected>(): <Actual>(
  value: Actual,
  ...mismatch: Same<Actual, Expected> extends true ? [] : [never]
) => void;

declare const n: number;
declare const gpu: Gpu;
const t = zeros([3, 4], "float32");
const isFloat32 = is<Tensor<"float32">>();

// @ts-expect-error A wider type is not the same.
is<Tensor>()(t);
// @ts-expect-error Nor is `any`.
isFloat32(JSON.parse(""));

// Storage and items.
is<Float32Array>()(t.idx`[0]`.data);
is<number>()(t.idx`[0, 0]`.item());
is<BigInt64Array>()(tensor([1n]).idx`[:]`.data);
is<bigint>()(tensor([1n]).idx`[0]`.item());
is<boolean>()(tensor([[true]]).idx`[0, 0]`.item());
is<Complex>()(zeros([1], "complex64").idx`[0]`.item());
is<Uint16Array>()(zeros([1], "float16").toTypedArray());
is<Tensor<"int16">>()(tensor(new Int16Array(2)));
is<Tensor<"uint8">>()(tensor([1], { dtype: "uint8" }));
is<Tensor<"float64">>()(tensor([1]));

// The dtype flows through every way to index.
isFloat32(t.idx("[i]", { i: 0 }));
isFloat32(t.oindex`[${[0]}, ${new Int32Array(1)}]`);
isFloat32(t.vindex`[${arange(2)}, ${null}, ${1n}, ${true}]`);
isFloat32(t.at`[0]`.get());
isFloat32(t.at`[0]`.add(1).at("[1]").assign(0));
isFloat32(t.at`[0]`.vjp(1));
isFloat32(t.at`[0]`.vjp(1, { sparse: true }).values);
isFloat32(t.at`[0]`.vjpUpdate("add", t, [4]).value);
isFloat32(t.reshape([-1]).transpose().copy());
isFloat32(takeAlongAxis(putAlongAxis(t, [[0]], 1, 0), [[0]], 0));
isFloat32(tf.gather(t, [0]));
isFloat32(tf.gatherNd(t, [[0]]));
isFloat32(tf.booleanMask(t, [true]));
isFloat32(tf.stridedSlice(tf.slice(t, [0], [1]), [0], [1]));
isFloat32(tf.tensorScatterAdd(t, [[0]], 1));
isFloat32(tf.scatterNd([[0]], t, [2, 4]));
is<Float32Array>()(tf.sparseMask(new tf.IndexedSlices(t, [0, 1, 2], [5, 4]), [1]).toDense().data);
is<Tensor<"float64">>()(tf.gather([1, 2], [0]));

export const widened: Tensor = t;
// @ts-expect-error Not every tensor is of float32.
export const narrowed: Tensor<"float32"> = widened;
export const generic = <D extends "int8" | "int16">(x: Tensor<D>): Tensor<D> => x.at`[0]`.get();

// NumPy's attributes.
isFloat32(t.T.reshape(2, -1).transpose(1, 0));
isFloat32(zeros(3, "float32"));
isFloat32(tensor(t.toJSON()));
is<Tensor<"int8">>()(t.astype("int8"));
is<number>()(t.size + t.ndim);
is<"float32">()(t.at`[0]`.vjp(1, { sparse: true }).dtype);
isFloat32(t.at("[9]", {}, { bounds: "fill", fill: 1, deterministic: true }).get());
for (const row of new tf.Variable(t)) isFloat32(row);

// Nested arrays need no cast, at whichever depth they are used.
export const matrix: number[][] = t.toArray();
export const element: number = t.idx`[0, 0]`.toArray();
export const doubled: number[] = t.toArray()[0].map((x) => x * 2);
export const sum = t.toArray().length + t.toArray()[0][1];
export const found = t.toArray().includes(3) && t.toArray()[0].indexOf(3) > 0;
export const total: number = t.toArray().reduce((a, b) => a + b, 0);
export const flags: boolean[] = tensor([true]).toArray();
// @ts-expect-error The items keep their type.
export const words: string[] = t.toArray();
const nested = t.toArray();
export const narrowedByHand = typeof nested === "number" ? nested.toFixed() : nested.map(String);
export const castByHand = [nested as number, nested as number[][], t.toArray() as number[]];

// A compiled expression gives the dtype of its root.
isFloat32(compile("x[i]")({ x: t, i: arange(2) }));
isFloat32(compile("x.oindex[0]")({ x: new Float32Array(2), i: null }));
is<Tensor<"bool">>()(compile("m[0]")({ m: [true] }));
is<Tensor<"float32" | "int32">>()(compile(`${n}`.trim())({ x: t, i: arange(2) }));
export const untyped: (bindings: Record<string, Tensor>) => Tensor = compile("a[0]");

// What a file holds needs no cast, whatever its path.
declare const path: string;
is<Tensor>()(await load("a.csv"));
is<Tensor>()(await load("model.safetensors:w"));
is<Record<string, Tensor>>()(await load("model.safetensors"));
const loaded = await load(path);
export const both: Tensor[] = [loaded, loaded.idx`[0]`, loaded.weights];
export const toldApart: Tensor = loaded instanceof Tensor ? loaded.copy() : loaded.weights;

// On a device.
const g = gpu.upload(t);
const isPending = is<Promise<GpuTensor<"float32">>>();
isPending(g.idx`[${g}]`);
isPending(g.oindex`[0]`);
isPending(g.vindex("[0]"));
isPending(g.at`[0]`.assignAdd(t));
isPending(tf.gather(g, [0]));
isPending(g.T.reshape(2, -1));
isPending(gpu.zeros(3, "int8").astype("float32"));
is<Promise<Tensor<"float32">>>()(g.read());

// The dtype of a range is known if its literals decide it.
is<Tensor<"int32">>()(arange(24));
is<Tensor<"int32">>()(arange(999_999_999, -5, -2));
is<Tensor<"float64">>()(arange(0, n, 0.5));
is<Tensor<"float64">>()(arange(0, 1, 1e-7));
is<Tensor<"int32" | "float64">>()(arange(n));
is<Tensor<"int32" | "float64">>()(arange(0, 5, n));
is<Tensor<"int32" | "float64">>()(arange(3_000_000_000));
is<Tensor<"int32" | "float64">>()(arange(1.5e21));
is<Tensor<"int32" | "float64">>()(arange(n > 0 ? 2 : 2.5));

// @ts-expect-error A hole is never parsed.
t.idx`[${"1:2"}]`;
// @ts-expect-error None is `null`.
t.idx`[${undefined}]`;
// @ts-expect-error Nor may a hole be missing at times.
t.oindex`[${n > 0 ? n : undefined}]`;
// @ts-expect-error A list of strings is no index.
t.vindex`[${["0"]}]`;
// @ts-expect-error The same holds for a selection,
t.at`[${"0"}]`;
// @ts-expect-error a binding,
t.idx("[i]", { i: "0" });
// @ts-expect-error a variable,
new tf.Variable(t).idx`[${undefined}]`;
// @ts-expect-error and a device.
g.idx`[${"0"}]`;
// @ts-expect-error A tensor on the host cannot wait for an index on a device.
t.idx`[${g}]`;
// @ts-expect-error Only a tensor of objects holds strings.
t.at`[0]`.assign("b");
tensor(["a"]).at`[0]`.assign("b");

export const config: UserConfig = { plugins: [ndidx.vite({ parser: false }), ndidx.vite()] };
// @ts-expect-error There is no such option.
ndidx.rollup({ parse: false });

declare const scijs: { floats: NdArray<Float32Array>; clamped: NdArray<Uint8ClampedArray>; plain: NdArray<number[]> };
declare const onnx: { flags: TypedTensor<"bool">; ids: TypedTensor<"int64">; words: TypedTensor<"string"> };
declare const image: { data: Uint8ClampedArray; width: number; height: number };
isFloat32(tensor(scijs.floats));
is<Tensor<"uint8">>()(tensor(scijs.clamped));
is<Tensor<"object">>()(tensor(scijs.plain));
is<Tensor<"bool">>()(tensor(onnx.flags));
is<Tensor<"object">>()(tensor(onnx.words));
is<Tensor<"uint8">>()(tensor(image));
isFloat32(t.idx`[${onnx.ids}]`);

is<Tensor>()(nd`${t} + ${1}`);
is<number>()(nd<number>("len(t)", { t, mode: "edge", cfg: { n: 1 }, list: [t, t] }));
isFloat32(compile("t[t[0] > 1 + 2].oindex[[0], :] # a + b")({ t }, { bounds: "clip" }));
is<Tensor>()(compile("t[0] + t[1]")({ t }));
is<{ n: number }>()(compile("{'n': len(t)}")<{ n: number }>({ t }));
// @ts-expect-error A program takes no options.
compile("t[0].T")({ t }, { bounds: "clip" });
is<PlanDescription>()(explain("t[0]", { t }));
is<PlanDescription>()(explain(String(n), { t }));
is<ProgramDescription>()(explain("t[0] * 2", { t: "int8[?]" }));

// In a workspace.
export async function inWorkspace(options?: WorkspaceOptions): Promise<void> {
  using w = await workspace(options);
  is<Workspace>()(w);
  is<number>()(w.threads);
  isFloat32(w.tensor(t));
  isFloat32(w.tensor(new Float32Array(4), { shape: [2, 2] }));
  isFloat32(w.tensor([1], { dtype: "float32" }));
  isFloat32(w.zeros([2, 2], "float32"));
  is<Tensor<"float64">>()(w.zeros(2));
  isFloat32(w.scope(() => ({ row: t.idx`[0]` })).row);
  // @ts-expect-error The number of threads is fixed.
  w.threads = 2;
  // @ts-expect-error There is no such option.
  await workspace({ workers: 2 });
}
