/**
 * The limits of tfjs's WebGL backend, which keeps every dtype in textures of floats, so that large integers are rounded.
 *
 * A texture is either unpacked, with one element in a texel, or packed, with 2 × 2 elements of the last two axes. To
 * choose among those four, tfjs's shaders turn the coordinates into floats, so past 2^24 they read a neighbour. Shaders
 * for unpacked textures count in integers. So tfjs's ops get unpacked textures only, and a shader of our own reads
 * packed ones. On any other backend, the functions here are plain ops.
 */
import * as tf from "@tensorflow/tfjs-core";
import { IndexingError } from "../../../runtime/errors/error.js";
import { sizeOf } from "../../../runtime/array/layout.js";
import { batched, windowShader, type Window } from "./window-shader.js";

/** Up to here, float32 and float16 hold every integer. */
const EXACT_IN_FLOAT32 = 2 ** 24;
const EXACT_IN_FLOAT16 = 2 ** 11;

/** How the backend keeps one tensor. It has no texture until a kernel reads it. */
interface Stored {
  readonly shape: number[];
  readonly texture?: object | null;
  readonly isPacked?: boolean;
}

/** What is used of `MathBackendWebGL`, whose package may not be installed. */
interface WebglBackend {
  readonly texData: { get(dataId: object): Stored };
  compileAndRun(program: object, inputs: tf.TensorInfo[], dtype: tf.DataType, uniforms: number[][]): tf.TensorInfo;
}

/** The current backend, if it is WebGL. Its name would not tell: one with a canvas of its own may have any. */
function currentWebgl(): WebglBackend | undefined {
  const backend: object = tf.backend();
  return "texData" in backend ? (backend as WebglBackend) : undefined;
}

/** What the values of an index tensor must stay below. Some devices have textures of float16 only. */
export function indexLimit(): number {
  return currentWebgl() && !tf.env().getBool("WEBGL_RENDER_FLOAT32_ENABLED") ? EXACT_IN_FLOAT16 : EXACT_IN_FLOAT32;
}

/** Whether `x` has integers that are still exact on the host, and that any kernel would round by uploading them. */
export function uploadWouldRound(x: tf.Tensor): boolean {
  const backend = currentWebgl();
  if (!backend || x.dtype !== "int32" || backend.texData.get(x.dataId).texture) return false;
  const limit = indexLimit();
  return x.dataSync<"int32">().some((value) => Math.abs(value) > limit);
}

/** The shape that the texture of `x` was packed for, if it is packed. A reshape may have left it as it was. */
function packedShape(x: tf.Tensor): number[] | undefined {
  const stored = currentWebgl()?.texData.get(x.dataId);
  return stored?.texture && stored.isPacked ? stored.shape : undefined;
}

/** The most elements that an unpacked texture holds. A packed one holds up to four times as many. */
function capacity(): number {
  return currentWebgl() ? tf.env().getNumber("WEBGL_MAX_TEXTURE_SIZE") ** 2 : Infinity;
}

/** For the input or the result of a gather or a transpose. */
export function checkCapacity(size: number): void {
  if (size <= capacity()) return;
  const summary = `this index needs ${size} elements in one texture, and WebGL holds ${capacity()} on this device`;
  throw new IndexingError("limit", summary, undefined, "index a part at a time; a slice of step 1 can cut one out");
}

/** The result is unpacked if it fits. */
function copyWindow(x: tf.Tensor, shape: number[], window: Window): tf.Tensor {
  const source = batched(packedShape(x) ?? x.shape);
  const program = windowShader(source, batched(shape), sizeOf(shape) > capacity(), window);
  const input = { dataId: x.dataId, dtype: x.dtype, shape: source };
  const copy = currentWebgl()!.compileAndRun(program, [input], x.dtype, [[window.shift]]);
  return tf.reshape(tf.engine().makeTensorFromTensorInfo(copy), shape);
}

/** `tf.reshape` for a tensor that may be packed. */
export function reshape(x: tf.Tensor, shape: number[]): tf.Tensor {
  return packedShape(x) ? copyWindow(x, shape, { from: x.size, to: x.size, shift: 0 }) : tf.reshape(x, shape);
}

/** A window of `x` that tfjs's own ops cannot be trusted with, since a packed texture takes part. Else undefined. */
export function packedWindow(x: tf.Tensor, window: Window): tf.Tensor | undefined {
  const shape = [x.size / window.from, window.to];
  return packedShape(x) || Math.max(x.size, sizeOf(shape)) > capacity() ? copyWindow(x, shape, window) : undefined;
}

/** The flag that makes `slice`, `concat` and `transpose` pack their inputs and results. */
const PACKING = "WEBGL_PACK_ARRAY_OPERATIONS";

export function withoutPacking(run: () => tf.Tensor): tf.Tensor {
  if (!currentWebgl()) return run();
  const packing = tf.env().getBool(PACKING);
  tf.env().set(PACKING, false);
  try {
    return run();
  } finally {
    tf.env().set(PACKING, packing);
  }
}

/** The length of the rows that a long axis is downloaded in. */
const DOWNLOADED_ROW = 2 ** 12;

/** `x.dataSync()`, but right also for a packed texture with an axis past 2^24. */
export function download(x: tf.Tensor): ReturnType<tf.Tensor["dataSync"]> {
  if (x.size <= EXACT_IN_FLOAT32 || !currentWebgl()) return x.dataSync();
  const isMisread = (part: tf.Tensor): boolean => packedShape(part)?.some((size) => size > EXACT_IN_FLOAT32) ?? false;
  const partsOf = (): tf.Tensor[] => (x.dtype === "complex64" ? [tf.real(x), tf.imag(x)] : [x]);
  if (!tf.tidy(() => partsOf().some(isMisread))) return x.dataSync();
  const shape = [Math.ceil(x.size / DOWNLOADED_ROW), DOWNLOADED_ROW];
  // `tidy` searches what it returns for tensors, key by key, so it must not get the elements.
  const copy = tf.tidy(() => {
    const parts = partsOf().map((part) => copyWindow(part, shape, { from: x.size, to: sizeOf(shape), shift: 0 }));
    return parts.length === 1 ? parts[0] : tf.complex(parts[0], parts[1]);
  });
  try {
    return copy.dataSync().subarray(0, x.dtype === "complex64" ? 2 * x.size : x.size);
  } finally {
    copy.dispose();
  }
}
