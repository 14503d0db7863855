/** Copies of neighbours on one axis, which need no index tensor. */
import * as tf from "@tensorflow/tfjs-core";
import { packedWindow } from "./webgl.js";

/** An axis, between the products of the sizes before it and after it. */
export type Around = [outer: number, size: number, inner: number];

/** Keeps `length` elements of the axis, from `first` on. */
export function crop(x: tf.Tensor, [outer, size, inner]: Around, first: number, length: number): tf.Tensor {
  const [from, to, shift] = [size * inner, length * inner, first * inner];
  return packedWindow(x, { from, to, shift }) ?? tf.slice(tf.reshape(x, [outer, from]), [0, shift], [outer, to]);
}

/** Adds zeros before and after the axis. */
export function pad(x: tf.Tensor, [outer, size, inner]: Around, before: number, after: number): tf.Tensor {
  const margin = (width: number): tf.Tensor[] => (width > 0 ? [tf.zeros([outer, width * inner], x.dtype)] : []);
  return (
    packedWindow(x, { from: size * inner, to: (before + size + after) * inner, shift: -before * inner }) ??
    // The CPU backend's `pad` works out coordinates for every element, where `concat` copies blocks.
    tf.concat([...margin(before), tf.reshape(x, [outer, size * inner]), ...margin(after)], 1)
  );
}
