/** The codec that permutes the axes of a chunk. */
import type { Storage } from "../../../../runtime/array/dtypes.js";
import { denseStrides, isDense } from "../../../../runtime/array/layout.js";
import { copyOf } from "../../../../runtime/array/strided.js";
import { badField, type Fields } from "../fields.js";
import type { ArrayCodec, ChunkSpec } from "./codec.js";

/** Axis `k` of the encoded chunk is axis `order[k]` of the decoded one. Early writers have "C" and "F". */
export function orderOf({ order = "C" }: Fields, rank: number): number[] {
  const axes = Array.from({ length: rank }, (_, axis) => axis);
  if (order === "C" || order === "F") return order === "C" ? axes : axes.reverse();
  if (Array.isArray(order) && order.length === rank && axes.every((axis) => order.includes(axis))) {
    return order as number[];
  }
  throw badField(`the order of a transpose of ${rank} axes`, order);
}

/** Puts what is given for each encoded axis in the order of the decoded axes. */
export function unpermute(values: readonly number[], order: readonly number[]): number[] {
  return order.map((_, axis) => values[order.indexOf(axis)]);
}

export function transpose(configuration: Fields, spec: ChunkSpec): ArrayCodec {
  const order = orderOf(configuration, spec.shape.length);
  const encoded = { ...spec, shape: order.map((axis) => spec.shape[axis]) };
  const layout = { shape: spec.shape, strides: unpermute(denseStrides(encoded.shape), order), offset: 0 };
  const decode = (data: Storage): Storage =>
    isDense(layout) ? data : copyOf({ ...layout, data, dtype: spec.type.dtype });
  return { kind: "array", encoded, decode };
}
