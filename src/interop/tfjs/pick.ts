/**
 * Gathers and scatters on one axis, with index tensors that WebGL can hold exactly. An axis that is too long for that
 * is folded into several, and a position becomes a coordinate on each.
 */
import * as tf from "@tensorflow/tfjs-core";
import { allocate } from "../../../runtime/array/allocate.js";
import { sizeOf } from "../../../runtime/array/layout.js";
import { crop, pad, type Around } from "./blocks.js";
import { checkCapacity, indexLimit, reshape } from "./webgl.js";

/** The coordinates of all picks at once might not fit in a texture, though the result does. */
const PICKS_PER_GATHER = 2 ** 23;

/** Short axes, whose sizes have the product `size` or a little more. */
function fold(size: number): number[] {
  // `gatherND` rounds a coordinate by adding 0.5 to it, which takes one more bit.
  const limit = indexLimit() / 2;
  if (size <= limit) return [size];
  const least = Math.min(Math.ceil(size / limit), limit);
  // A divisor saves the copy that padding takes.
  for (let last = least; last <= limit && last * last <= size; last++) {
    if (size % last === 0) return [...fold(size / last), last];
  }
  return [...fold(Math.ceil(size / least)), least];
}

/** A row of coordinates in `shape` for each of `count` positions in C order. */
function coordinatesIn(shape: readonly number[], count: number, positionAt: (k: number) => number): tf.Tensor {
  const rank = shape.length;
  const coordinates = allocate("int32", count * rank);
  for (let k = 0; k < count; k++) {
    let rest = positionAt(k);
    for (let axis = rank - 1; axis > 0; axis--) {
      coordinates[k * rank + axis] = rest % shape[axis];
      rest = Math.floor(rest / shape[axis]);
    }
    coordinates[k * rank] = rest;
  }
  return tf.tensor2d(coordinates, [count, rank], "int32");
}

/** The elements at `positions` on the axis. */
export function pick(x: tf.Tensor, around: Around, positions: Int32Array): tf.Tensor {
  const [outer, size, inner] = around;
  const { length } = positions;
  checkCapacity(outer * Math.max(size, length) * inner);
  if (size <= indexLimit()) return tf.gather(reshape(x, around), tf.tensor1d(positions, "int32"), 1);
  // `gatherND` looks up the leading axes, so the outer one is folded too.
  const rows = outer * size;
  const folded = fold(rows);
  const source = reshape(pad(x, [1, rows, inner], 0, sizeOf(folded) - rows), [...folded, inner]);
  const rowOf = (k: number): number => Math.floor(k / length) * size + positions[k % length];
  const parts: tf.Tensor[] = [];
  for (let first = 0; first < outer * length; first += PICKS_PER_GATHER) {
    const count = Math.min(PICKS_PER_GATHER, outer * length - first);
    const coordinates = coordinatesIn(folded, count, (k) => rowOf(first + k));
    parts.push(tf.gatherND(source, coordinates));
    coordinates.dispose();
  }
  return tf.concat(parts);
}

/** The adjoint of `pick`, by `scatterND`: adds each element of `picked` to zeros, at its position. */
export function scatter(picked: tf.Tensor, [outer, size, inner]: Around, positions: Int32Array): tf.Tensor {
  const { length } = positions;
  const swap = (x: tf.Tensor, shape: Around): tf.Tensor =>
    outer === 1 ? x : tf.transpose(tf.reshape(x, shape), [1, 0, 2]);
  const folded = fold(size);
  const coordinates = coordinatesIn(folded, length, (k) => positions[k]);
  const rows = tf.reshape(swap(picked, [outer, length, inner]), [length, outer * inner]);
  const sums = tf.scatterND(coordinates, rows, [...folded, outer * inner]);
  const kept = sizeOf(folded) === size ? sums : crop(sums, [1, sizeOf(folded), outer * inner], 0, size);
  return swap(kept, [size, outer, inner]);
}
