/** Makes tensors. */
import { allocate } from "../../runtime/array/allocate.js";
import type { DType } from "../../runtime/array/dtypes.js";
import { describeValue, IndexingError } from "../../runtime/errors/error.js";
import { checkOptions } from "../../runtime/call/options.js";
import { rangeLength } from "../../runtime/scalar/slices.js";
import type { TensorJson } from "../../runtime/array/strided.js";
import { checkDType } from "../../runtime/array/wrap.js";
import { toShape } from "./reshape.js";
import { cpu, Tensor } from "./tensor.js";
import type { ContentOf, DTypeOf, NestedOf, RangeDType, TensorLike } from "./types.js";

export interface TensorOptions {
  readonly shape?: readonly number[];
  readonly dtype?: DType;
}

/**
 * A tensor from a scalar, nested arrays or a tensor's JSON, or with no copy from a TypedArray, any `{ data, shape }`, a
 * scijs `ndarray`, a tensor of ONNX Runtime or Transformers.js, or an `ImageData`.
 * Storage that cannot hold `dtype` is cast, which makes a copy.
 */
export function tensor<D extends DType>(values: unknown, options: TensorOptions & { readonly dtype: D }): Tensor<D>;
export function tensor<V extends TensorLike | NestedOf<string> | TensorJson>(
  values: V,
  options?: { readonly shape?: readonly number[]; readonly dtype?: undefined },
): Tensor<DTypeOf<ContentOf<V>>>;
export function tensor(values: TensorLike | NestedOf<string> | TensorJson, options?: TensorOptions): Tensor;
export function tensor(values: unknown, options?: TensorOptions): Tensor {
  checkOptions(options, ["shape", "dtype"]);
  const dtype = options?.dtype === undefined ? undefined : checkDType(options.dtype);
  const result = cpu.hold(values, dtype) as Tensor;
  return options?.shape === undefined ? result : result.reshape(options.shape);
}

/** A tensor of zeros, of float64 unless told otherwise. A number is the size of the only axis. */
export function zeros<D extends DType = "float64">(shape: number | readonly number[], dtype?: D): Tensor<D> {
  if (typeof dtype === "number")
    throw new IndexingError("value", "zeros takes its sizes as one list, as in zeros([2, 3])");
  return cpu.zeros(toShape(shape), checkDType(dtype ?? "float64")) as Tensor<D>;
}

/** `start, start + step, …` up to but not including `stop`: int32 if all three are whole and fit, else float64. */
export function arange<Stop extends number>(stop: Stop): Tensor<RangeDType<0, Stop, 1>>;
export function arange<Start extends number, Stop extends number, Step extends number = 1>(
  start: Start,
  stop: Stop,
  step?: Step,
): Tensor<RangeDType<Start, Stop, Step>>;
export function arange(first: number, second?: number, step: number = 1): Tensor<"int32" | "float64"> {
  const [start, stop] = second === undefined ? [0, first] : [first, second];
  for (const bound of [start, stop, step]) {
    if (!Number.isFinite(bound))
      throw new IndexingError("value", `arange takes finite numbers, not ${describeValue(bound)}`);
  }
  if (step === 0) throw new IndexingError("zero-step", "the step of arange cannot be zero");
  const length = rangeLength(start, stop, step);
  const ends = length > 0 ? [start, start + (length - 1) * step] : [];
  const isInt32 = [start, stop, step].every(Number.isInteger) && ends.every((end) => (end | 0) === end);
  const dtype = isInt32 ? "int32" : "float64";
  const data = allocate(dtype, length);
  // NumPy steps by the rounded difference of the first two elements.
  const delta = start + step - start;
  for (let i = 0; i < length; i++) data[i] = start + i * delta;
  return new Tensor(data, dtype, [length]);
}
