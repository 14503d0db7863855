/**
 * Other libraries' tensors, told by their fields, so that none of the libraries is imported. Compiled modules do not
 * carry this file.
 */
import { isDType, type DType } from "./dtypes.js";
import { IndexingError } from "../errors/error.js";
import { formatShape, sizeOf } from "./layout.js";
import { Strided } from "./strided.js";
import type { Wrappable } from "./wrap.js";

/** An `ndarray` of scijs. Its dtype only names the class of its storage. */
export interface ScijsArray {
  readonly data: ArrayLike<unknown> | { readonly length: number };
  readonly shape: readonly number[];
  readonly stride: readonly number[];
  readonly offset?: number;
  readonly dtype?: string;
}

/** A tensor of ONNX Runtime or Transformers.js. */
export interface OnnxTensor {
  readonly data: ArrayLike<unknown>;
  readonly dims: readonly number[];
  readonly type: string;
}

/** An `ImageData`, or an image like it that says how many channels it has. */
export interface Pixels {
  readonly data: ArrayBufferView & ArrayLike<number>;
  readonly width: number;
  readonly height: number;
  readonly channels?: number;
}

export type ForeignTensor = ScijsArray | OnnxTensor | Pixels;

function fromScijs({ data, shape, stride, offset, dtype }: ScijsArray): Wrappable {
  if (dtype === "generic") {
    const summary = "a generic ndarray has get and set in place of storage, so it cannot be wrapped";
    throw new IndexingError("unsupported", summary, undefined, "copy it into one over a TypedArray");
  }
  return {
    data,
    shape,
    strides: stride,
    offset,
    dtype: isDType(dtype) ? dtype : undefined,
  };
}

function fromOnnx(tensor: OnnxTensor): Wrappable {
  const { dims, type } = tensor;
  const dtype: DType | undefined = type === "string" ? "object" : isDType(type) ? type : undefined;
  if (!dtype) throw new IndexingError("unsupported", `there is no dtype for a tensor of type ${type.slice(0, 40)}`);
  try {
    return { data: tensor.data, shape: dims, dtype };
  } catch (error) {
    // The getter throws if the tensor is on a GPU or was disposed, and says which.
    throw new IndexingError("value", "the tensor's data cannot be read", undefined, (error as Error).message);
  }
}

function fromPixels({ data, width, height, channels = 4 }: Pixels): Wrappable {
  const shape = [height, width, channels];
  if (data.length === sizeOf(shape)) return { data, shape };
  throw new IndexingError("value", `an image of shape ${formatShape(shape)} cannot have ${data.length} values`);
}

/** Another library's tensor as `wrap` takes it, over the same storage, and any other value as it is. */
export function recognize(value: unknown): unknown {
  if (typeof value !== "object" || value === null || value instanceof Strided || !("data" in value)) return value;
  const fields = value as Partial<Record<keyof (ScijsArray & OnnxTensor & Pixels) | "dataSync", unknown>>;
  if (typeof fields.dataSync === "function") {
    throw new IndexingError("value", "a tensor of tfjs cannot be wrapped", undefined, "use ndidx/tfjs");
  }
  if ("shape" in value) return "stride" in value ? fromScijs(value as ScijsArray) : value;
  if (Array.isArray(fields.dims) && typeof fields.type === "string") return fromOnnx(value as OnnxTensor);
  const isImage = typeof fields.width === "number" && typeof fields.height === "number";
  return isImage && ArrayBuffer.isView(fields.data) ? fromPixels(value as Pixels) : value;
}
