/**
 * The limits of tfjs's WebGL backend, which keeps every dtype in textures of floats, so that large integers are rounded.
 *
 * A texture is either unpacked, with one element in a texel, or packed, with 2 × 2 elements of the last two axes. To
 * choose among those four, tfjs's shaders turn the coordinates into floats, so past 2^24 they read a neighbour. Shaders
 * for unpacked textures count in integers.
 */
import * as tf from "@tensorflow/tfjs-core";
import { sizeOf } from "../../../runtime/layout.js";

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
  compileAndRun(program: object, inputs: tf.TensorInfo[]): tf.TensorInfo;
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

/** Unlike tfjs's own shader for this, it chooses among a texel's elements in integers. */
const UNPACK = `
  void main() {
    ivec3 at = getOutputCoords();
    vec4 texel = getPacked(at.x, at.y, at.z);
    vec2 row = imod(at.y, 2) == 0 ? texel.xy : texel.zw;
    setOutput(imod(at.z, 2) == 0 ? row.x : row.y);
  }`;

/** `x`, or a copy if its texture is packed. It is not complex. */
function unpack(x: tf.Tensor): tf.Tensor {
  const packed = packedShape(x);
  if (!packed) return x;
  const shape = [sizeOf(packed.slice(0, -2)), packed.at(-2) ?? 1, packed.at(-1) ?? 1];
  const program = { variableNames: ["packed"], packedInputs: true, outputShape: shape, userCode: UNPACK };
  const copy = currentWebgl()!.compileAndRun(program, [{ dataId: x.dataId, dtype: x.dtype, shape }]);
  return tf.reshape(tf.engine().makeTensorFromTensorInfo(copy), x.shape);
}

/** The flag that makes `slice`, `concat` and `transpose` pack their inputs and results. */
const PACKING = "WEBGL_PACK_ARRAY_OPERATIONS";

/** Gives `run(x)`. On WebGL, `x` is unpacked first, and the ops that move elements leave it so. */
export function runUnpacked(x: tf.Tensor, run: (x: tf.Tensor) => tf.Tensor): tf.Tensor {
  if (!currentWebgl()) return run(x);
  const packing = tf.env().getBool(PACKING);
  tf.env().set(PACKING, false);
  try {
    return run(unpack(x));
  } finally {
    tf.env().set(PACKING, packing);
  }
}

/** `x.dataSync()`, but right also for a packed texture with an axis past 2^24. */
export function download(x: tf.Tensor): ReturnType<tf.Tensor["dataSync"]> {
  if (x.size <= EXACT_IN_FLOAT32 || !currentWebgl()) return x.dataSync();
  const readable = (part: tf.Tensor): tf.Tensor =>
    packedShape(part)?.some((size) => size > EXACT_IN_FLOAT32) ? unpack(part) : part;
  return tf.tidy(() =>
    (x.dtype === "complex64" ? tf.complex(readable(tf.real(x)), readable(tf.imag(x))) : readable(x)).dataSync(),
  );
}
