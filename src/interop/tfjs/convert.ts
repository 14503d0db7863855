/** Tensors to and from tfjs. Both ways copy, since tfjs counts on its tensors never changing. */
import * as tf from "@tensorflow/tfjs-core";
import { cast } from "../../../runtime/array/cast.js";
import { toArray } from "../../../runtime/array/convert.js";
import { DTYPES, type Kind } from "../../../runtime/array/dtypes.js";
import { describeValue, IndexingError } from "../../../runtime/errors/error.js";
import { formatShape, unravel } from "../../../runtime/array/layout.js";
import { outsideScopes } from "../../../runtime/array/rooms.js";
import { copyOf, type Strided } from "../../../runtime/array/strided.js";
import { Tensor } from "../../api/tensor.js";
import type { NestedOf, TensorLike } from "../../api/types.js";
import { download } from "./webgl.js";

type TfjsDType = "bool" | "int32" | "float32" | "complex64" | "object";

/** tfjs has one dtype of each kind. */
const NARROWED: Readonly<Record<Kind, TfjsDType>> = {
  bool: "bool",
  int: "int32",
  uint: "int32",
  float: "float32",
  complex: "complex64",
  object: "object",
};

export function isTfjs(value: unknown): value is tf.Tensor {
  return value instanceof tf.Tensor;
}

export function checkTfjs(value: unknown): tf.Tensor {
  if (!isTfjs(value)) {
    const summary = `a tensor of tfjs is needed, not ${describeValue(value)}`;
    throw new IndexingError("value", summary, undefined, "toTfjs makes one");
  }
  if (value.isDisposed) throw new IndexingError("value", "the tensor of tfjs was disposed");
  return value;
}

export function dtypeOf({ dtype }: tf.Tensor): TfjsDType {
  return dtype === "string" ? "object" : dtype;
}

/** A copy on the host. Strings have dtype object. On a GPU backend, `await x.data()` first, so as not to block. */
export function fromTfjs(x: tf.Tensor): Tensor<TfjsDType> {
  const dtype = dtypeOf(checkTfjs(x));
  return new Tensor(download(x).slice(), dtype, x.shape.slice());
}

/** Refuses the first entry of the storage, in C order, that `isLost`. */
function refuseLoss(
  array: Strided,
  target: string,
  note: string,
  isLost: (entry: unknown, k: number) => boolean,
): void {
  const entries = array.toTypedArray() as unknown[];
  const k = entries.findIndex(isLost);
  if (k < 0) return;
  const at = formatShape(unravel(Math.floor(k / DTYPES[array.dtype].lanes), array.shape));
  const summary = `tfjs has no ${array.dtype}, and its ${target} cannot hold ${describeValue(entries[k])} at ${at}`;
  throw new IndexingError("unsupported", summary, undefined, note);
}

/** The elements in C order, in storage of their own. */
function narrow(array: Strided, dtype: Exclude<TfjsDType, "object">): Uint8Array | Int32Array | Float32Array {
  if (dtype === "bool") return (copyOf(array) as Uint8Array).map((flag) => (flag ? 1 : 0));
  if (dtype === array.dtype) return copyOf(array as Strided<typeof dtype>);
  const { data } = cast(array, dtype);
  if (DTYPES[array.dtype].bytes >= 4) {
    const note = `to accept the loss, cast first with tensor(t, { dtype: "${dtype}" })`;
    refuseLoss(array, dtype, note, (entry, k) => entry === entry && Number(entry) !== data[k]);
  }
  return data;
}

/**
 * A copy on tfjs's current backend. Floats become float32, integers int32, complex numbers complex64, and objects
 * strings. A value that this would change is an error.
 */
export function toTfjs(values: TensorLike | NestedOf<string>): tf.Tensor {
  const array = toArray(values);
  const shape = array.shape.slice();
  const dtype = NARROWED[DTYPES[array.dtype].kind];
  if (dtype === "object") {
    // UTF-8 has no place for half of a surrogate pair.
    refuseLoss(array, "string", "", (item) => typeof item !== "string" || /\p{Cs}/u.test(item));
    return tf.tensor(copyOf(array) as string[], shape, "string");
  }
  // tfjs keeps the storage that it is given.
  const data = outsideScopes(() => narrow(array, dtype));
  if (dtype !== "complex64") return tf.tensor(data, shape, dtype);
  const part = (lane: number): tf.Tensor =>
    tf.tensor(
      data.filter((_, k) => k % 2 === lane),
      shape,
    );
  return tf.tidy(() => tf.complex(part(0), part(1)));
}
