/** Collects the moves of a plan. It knows in which order the axes are stored, and transposes only when it has to. */
import { allocate } from "../../../runtime/array/allocate.js";
import { IndexingError } from "../../../runtime/errors/error.js";
import { formatShape, sizeOf } from "../../../runtime/array/layout.js";
import type { Around } from "./blocks.js";
import { cut, permute, take, type Move } from "./moves.js";

/** Axes are told apart by their identity. */
export interface Axis {
  readonly size: number;
}

/** The highest rank that every backend transposes. */
const MAX_RANK = 6;

/** Kernels count elements in int32. */
const MAX_ELEMENTS = 2 ** 31 - 1;

const extentOf = (axes: readonly Axis[]): number => sizeOf(axes.map(({ size }) => size));

/** An axis of size 1 has no place in the order. */
const proper = (axes: readonly Axis[]): Axis[] => axes.filter(({ size }) => size > 1);

export function checkElements(shape: readonly number[]): void {
  if (sizeOf(shape) <= MAX_ELEMENTS) return;
  throw new IndexingError("limit", `shape ${formatShape(shape)} is past tfjs's limit of ${MAX_ELEMENTS} elements`);
}

/** No axis is empty. */
export class Route {
  readonly moves: Move[] = [];
  #stored: Axis[];

  constructor(axes: readonly Axis[]) {
    this.#stored = proper(axes);
  }

  /** Replaces `axis` by `kept`, whose elements are `step` apart on it. */
  slice(axis: Axis, kept: Axis, first: number, step: number): void {
    if (step === 1 || kept.size === 1) {
      const around = this.#replace([axis], [kept]);
      if (kept.size < axis.size) this.moves.push(cut(around, first, kept.size));
      return;
    }
    const positions = allocate("int32", kept.size);
    for (let i = 0; i < kept.size; i++) positions[i] = first + i * step;
    this.take([axis], [kept], positions);
  }

  /** Replaces `axes` by `picked`. For each element of those, `positions` has a place among these, in C order. */
  take(axes: readonly Axis[], picked: readonly Axis[], positions: Int32Array): void {
    this.moves.push(take(this.#replace(axes, picked), positions));
  }

  /** Stores all the axes in this order. */
  arrange(axes: readonly Axis[]): void {
    const wanted = proper(axes);
    const stored = this.#stored;
    // Axes that stay neighbours move as one.
    const runs: Axis[][] = [];
    wanted.forEach((axis, k) => {
      if (k > 0 && stored[stored.indexOf(axis) - 1] === wanted[k - 1]) runs[runs.length - 1].push(axis);
      else runs.push([axis]);
    });
    if (runs.length > MAX_RANK) {
      // Joining two runs leaves one fewer, and takes a transpose of rank 4 at most.
      const others = stored.filter((axis) => !runs[1].includes(axis));
      this.arrange(others.toSpliced(others.indexOf(runs[0][0]) + runs[0].length, 0, ...runs[1]));
      return this.arrange(wanted);
    }
    const before = runs.toSorted(([a], [b]) => stored.indexOf(a) - stored.indexOf(b));
    const perm = runs.map((run) => before.indexOf(run));
    if (runs.length > 1) this.moves.push(permute(before.map(extentOf), perm));
    this.#stored = wanted;
  }

  /** Brings `axes` together, and puts `added` in their place. */
  #replace(axes: readonly Axis[], added: readonly Axis[]): Around {
    const others = this.#stored.filter((axis) => !axes.includes(axis));
    const found = this.#stored.findIndex((axis) => axes.includes(axis));
    const at = Math.max(found, 0);
    this.arrange(others.toSpliced(at, 0, ...axes));
    this.#stored = others.toSpliced(at, 0, ...proper(added));
    return [extentOf(others.slice(0, at)), extentOf(axes), extentOf(others.slice(at))];
  }
}
