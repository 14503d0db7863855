/**
 * What tfjs is asked to do. A move sees its input as flat, in a shape of its own of low rank, and has only sizes and
 * positions that are in range, so that every backend agrees on it. Moves are linear, and each has its adjoint.
 */
import * as tf from "@tensorflow/tfjs-core";

export interface Move {
  readonly forward: (x: tf.Tensor) => tf.Tensor;
  /** Takes the gradient of the result to that of the input. */
  readonly backward: (dy: tf.Tensor) => tf.Tensor;
}

/** An axis, between the products of the sizes before it and after it. */
export type Around = [outer: number, size: number, inner: number];

/** Keeps `length` neighbours on an axis. */
export function cut(around: Around, first: number, length: number): Move {
  const [outer, size, inner] = around;
  const margin = (width: number): tf.Tensor[] => (width > 0 ? [tf.zeros([outer, width * inner])] : []);
  return {
    forward: (x) => tf.slice(tf.reshape(x, [outer, size * inner]), [0, first * inner], [outer, length * inner]),
    // The CPU backend's `pad` works out coordinates for every element, where `concat` copies blocks.
    backward: (dy) =>
      tf.concat([...margin(first), tf.reshape(dy, [outer, length * inner]), ...margin(size - first - length)], 1),
  };
}

/** Picks `positions` on an axis. */
export function take(around: Around, positions: Int32Array): Move {
  const [outer, size, inner] = around;
  const { length } = positions;
  const swap = (x: tf.Tensor, shape: Around): tf.Tensor =>
    outer === 1 ? x : tf.transpose(tf.reshape(x, shape), [1, 0, 2]);
  return {
    forward: (x) => tf.gather(tf.reshape(x, around), tf.tensor1d(positions, "int32"), 1),
    // tfjs's own gradient is `unsortedSegmentSum`, which passes over all of `dy` for each position, and WebAssembly lacks.
    backward: (dy): tf.Tensor => {
      const rows = tf.reshape(swap(dy, [outer, length, inner]), [length, outer * inner]);
      const sums = tf.scatterND(tf.tensor2d(positions, [length, 1], "int32"), rows, [size, outer * inner]);
      return swap(sums, [size, outer, inner]);
    },
  };
}

export function permute(shape: number[], perm: number[]): Move {
  const permuted = perm.map((axis) => shape[axis]);
  const inverse = perm.map((_, axis) => perm.indexOf(axis));
  return {
    forward: (x) => tf.transpose(tf.reshape(x, shape), perm),
    backward: (dy) => tf.transpose(tf.reshape(dy, permuted), inverse),
  };
}

/** Selects nothing of `size` elements. Kernels differ on empty tensors, so none gets one. */
export function nothing(size: number): Move {
  return { forward: (x) => tf.tensor([], [0], x.dtype), backward: () => tf.zeros([size]) };
}

function adjointOf(moves: readonly Move[]): Move[] {
  return moves.map(({ forward, backward }) => ({ forward: backward, backward: forward })).reverse();
}

/** Runs the moves as one op of tfjs, which frees all but its result, and saves no tensor for its gradient. */
export function runMoves(x: tf.Tensor, moves: readonly Move[], shape: number[]): tf.Tensor {
  const run = (part: tf.Tensor): tf.Tensor =>
    tf.reshape(
      moves.reduce((moved, { forward }) => forward(moved), part),
      shape,
    );
  return tf.customGrad(() => ({
    value: x.dtype === "complex64" ? tf.complex(run(tf.real(x)), run(tf.imag(x))) : run(x),
    gradFunc: (dy: tf.Tensor) => runMoves(dy, adjointOf(moves), x.shape),
  }))(x);
}
