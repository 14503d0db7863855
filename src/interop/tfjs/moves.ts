/**
 * What tfjs is asked to do. A move sees its input as flat, in a shape of its own of low rank, and has only sizes and
 * positions that are in range, so that every backend agrees on it. Moves are linear, and each has its adjoint.
 */
import * as tf from "@tensorflow/tfjs-core";
import { outsideScopes } from "../../../runtime/array/rooms.js";
import { crop, pad, type Around } from "./blocks.js";
import { pick, scatter } from "./pick.js";
import { addUp } from "./sums.js";
import { checkCapacity, reshape, withoutPacking } from "./webgl.js";

export interface Move {
  readonly forward: (x: tf.Tensor) => tf.Tensor;
  /** Takes the gradient of the result to that of the input. */
  readonly backward: (dy: tf.Tensor) => tf.Tensor;
}

/** The backends whose `scatterND` is known to visit each update once. */
const SCATTERING: readonly string[] = ["cpu", "wasm", "webgpu", "tensorflow"];

/** Keeps `length` neighbours on an axis. */
export function cut(around: Around, first: number, length: number): Move {
  const [outer, size, inner] = around;
  return {
    forward: (x) => crop(x, around, first, length),
    backward: (dy) => pad(dy, [outer, length, inner], first, size - first - length),
  };
}

/** Picks `positions` on an axis. */
export function take(around: Around, positions: Int32Array): Move {
  return {
    forward: (x) => pick(x, around, positions),
    // tfjs's own gradient is `unsortedSegmentSum`, which passes over all of `dy` for each position, and WebAssembly lacks.
    backward: (dy) => (SCATTERING.includes(tf.getBackend()) ? scatter : addUp)(dy, around, positions),
  };
}

function transpose(x: tf.Tensor, shape: number[], perm: number[]): tf.Tensor {
  checkCapacity(x.size);
  return tf.transpose(reshape(x, shape), perm);
}

export function permute(shape: number[], perm: number[]): Move {
  const permuted = perm.map((axis) => shape[axis]);
  const inverse = perm.map((_, axis) => perm.indexOf(axis));
  return {
    forward: (x) => transpose(x, shape, perm),
    backward: (dy) => transpose(dy, permuted, inverse),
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
  const runAll = (input: tf.Tensor): tf.Tensor => moves.reduce((moved, { forward }) => forward(moved), input);
  const run = (part: tf.Tensor): tf.Tensor => withoutPacking(() => reshape(runAll(part), shape));
  return tf.customGrad(() => ({
    value: x.dtype === "complex64" ? tf.complex(run(tf.real(x)), run(tf.imag(x))) : run(x),
    gradFunc: (dy: tf.Tensor) => outsideScopes(() => runMoves(dy, adjointOf(moves), x.shape)),
  }))(x);
}
