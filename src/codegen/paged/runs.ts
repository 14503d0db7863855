/** Runs: evenly spaced elements of one block. What a group of loops selects is recorded and copied as runs. */
import { allocateZeros } from "../../../runtime/array/allocate.js";
import type { Storage } from "../../../runtime/array/dtypes.js";
import { IndexingError } from "../../../runtime/errors/error.js";

/** A run's fields: its start in the result and in the block, its length, its step in the block, the previous run. */
const TO = 0;
const FROM = 1;
const COUNT = 2;
const STEP = 3;
const EARLIER = 4;
const FIELDS = 5;

/** The most entries that a `Map` can hold. */
const MAX_BLOCKS = 2 ** 24 - 1;

/** For a shorter run, a loop is quicker than making a subarray for `set`. */
const MIN_SET = 32;

export class Runs {
  /** The distance in the result between the elements of any run. */
  readonly toStep: number;
  /** The last run of each block, by the block's number. */
  readonly lasts = new Map<number, number>();
  table: Float64Array = new Float64Array(FIELDS);
  #end = 0;
  #block = -1;
  #run = -1;

  constructor(toStep: number) {
    this.toStep = toStep;
  }

  add(block: number, from: number, to: number): void {
    if (block !== this.#block) {
      this.#block = block;
      this.#run = this.lasts.get(block) ?? -1;
    }
    const { table } = this;
    const run = this.#run;
    if (run < 0 || to !== table[run + TO] + table[run + COUNT] * this.toStep) return this.#start(from, to);
    if (table[run + COUNT] === 1) table[run + STEP] = from - table[run + FROM];
    if (from === table[run + FROM] + table[run + COUNT] * table[run + STEP]) table[run + COUNT]++;
    else this.#start(from, to);
  }

  #start(from: number, to: number): void {
    if (this.lasts.size === MAX_BLOCKS) {
      throw new IndexingError("limit", `an index is past the limit of ${MAX_BLOCKS} chunks`);
    }
    const run = this.#end;
    if (run === this.table.length) {
      const full = this.table;
      (this.table = allocateZeros("float64", 2 * run)).set(full);
    }
    const { table } = this;
    table[run + TO] = to;
    table[run + FROM] = from;
    table[run + COUNT] = 1;
    table[run + EARLIER] = this.#run;
    this.lasts.set(this.#block, (this.#run = run));
    this.#end += FIELDS;
  }
}

/** Views storage as integers of at most 32 bits. Copying those keeps a NaN's bits, and makes no bigints. */
export function cellsOf(data: Storage): Int32Array {
  if (Array.isArray(data) || data.BYTES_PER_ELEMENT < 4) return data as Int32Array;
  return new Int32Array(data.buffer, data.byteOffset, data.byteLength / 4);
}

/** Copies one block's elements for every combination of the groups' runs. `blocks` is its number in each group. */
export function copyRuns(
  out: Int32Array,
  cells: Int32Array,
  width: number,
  groups: readonly Runs[],
  blocks: readonly number[],
): void {
  const lasts = groups.map((group, depth) => group.lasts.get(blocks[depth]) ?? -1);
  const copy = (depth: number, toBase: number, fromBase: number): void => {
    const { table, toStep } = groups[depth];
    for (let run = lasts[depth]; run >= 0; run = table[run + EARLIER]) {
      const count = table[run + COUNT];
      const step = table[run + STEP];
      let to = toBase + table[run + TO];
      let from = fromBase + table[run + FROM];
      if (depth + 1 < groups.length) {
        for (let i = 0; i < count; i++) copy(depth + 1, to + i * toStep, from + i * step);
      } else if (step === 1 && toStep === 1 && count >= MIN_SET && !Array.isArray(out)) {
        out.set(cells.subarray(from * width, (from + count) * width), to * width);
      } else {
        for (let i = 0; i < count; i++, to += toStep, from += step) {
          for (let cell = 0; cell < width; cell++) out[to * width + cell] = cells[from * width + cell];
        }
      }
    }
  };
  copy(0, 0, 0);
}
