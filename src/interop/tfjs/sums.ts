/**
 * The adjoint of `pick`, made of gathers. A shader cannot choose where it writes, so in WebGL's `scatterND` and
 * `unsortedSegmentSum` each element of the result passes over all the picks. Here the host works out who reads what.
 */
import * as tf from "@tensorflow/tfjs-core";
import { allocate, allocateZeros } from "../../../runtime/array/allocate.js";
import { pad, type Around } from "./blocks.js";
import { pick } from "./pick.js";
import { checkCapacity } from "./webgl.js";

/** The position of a pick that only fills up a tensor, and is added to nothing. */
const NOWHERE = -1;

/**
 * One round of sums. The picks of a position that has several are put in groups of one width, and each group is added
 * up. That leaves a smaller problem of the same kind: to add the groups' sums into a total for each such position.
 */
interface Round {
  /** For each position, where its value is in a table of the picks, then a zero, then the totals. */
  readonly sources: Int32Array;
  /** For each group, where its `width` members are in that table. The zero fills up a group. */
  readonly members: Int32Array;
  readonly width: number;
  /** For each group, the total that it belongs to. */
  readonly owners: Int32Array;
  readonly totals: number;
}

/** Adds a quarter at most. WebGL compiles and keeps a shader for every shape, so like indices should give one shape. */
function roundUp(count: number): number {
  const step = 2 ** Math.max(Math.floor(Math.log2(count)) - 2, 0);
  return Math.ceil(count / step) * step;
}

function planRound(positions: Int32Array, size: number): Round {
  const zero = positions.length;
  const counts = allocateZeros("int32", size);
  for (const position of positions) if (position !== NOWHERE) counts[position]++;

  const sources = allocate("int32", size).fill(zero);
  let totals = 0;
  let repeats = 0;
  for (let position = 0; position < size; position++) {
    if (counts[position] < 2) continue;
    sources[position] = zero + 1 + totals++;
    repeats += counts[position];
  }

  // Wide groups make few rounds. At half the mean count or less, zeros are no more than a third of the members.
  const width = 2 ** Math.max(Math.floor(Math.log2(repeats / Math.max(totals, 1))) - 1, 1);
  const nextMember = allocate("int32", totals);
  let groups = 0;
  for (let position = 0, total = 0; total < totals; position++) {
    if (counts[position] < 2) continue;
    nextMember[total++] = groups * width;
    groups += Math.ceil(counts[position] / width);
  }

  const owners = allocate("int32", roundUp(groups)).fill(NOWHERE);
  const members = allocate("int32", owners.length * width).fill(zero);
  positions.forEach((position, k) => {
    if (position === NOWHERE) return;
    if (counts[position] === 1) {
      sources[position] = k;
    } else {
      const total = sources[position] - zero - 1;
      const member = nextMember[total]++;
      members[member] = k;
      owners[Math.floor(member / width)] = total;
    }
  });
  return { sources, members, width, owners, totals: roundUp(totals) };
}

/**
 * Adds each element of `picked` to zeros, at its position. A round leaves at most two thirds of its picks to the next,
 * so all rounds together cost in proportion to the picks and the result.
 */
export function addUp(picked: tf.Tensor, [outer, size, inner]: Around, positions: Int32Array): tf.Tensor {
  const { length } = positions;
  const { sources, members, width, owners, totals } = planRound(positions, size);
  checkCapacity(outer * (length + 1 + totals) * inner);
  return tf.tidy(() => {
    let table = pad(picked, [outer, length, inner], 0, 1);
    if (totals > 0) {
      // A sum over the last axis needs no transpose.
      const grouped = inner === 1 ? [-1, width] : [-1, width, inner];
      const sums = tf.tidy(() => tf.sum(tf.reshape(pick(table, [outer, length + 1, inner], members), grouped), 1));
      table = tf.concat([table, tf.reshape(addUp(sums, [outer, totals, inner], owners), [outer, totals * inner])], 1);
    }
    return pick(table, [outer, length + 1 + totals, inner], sources);
  });
}
