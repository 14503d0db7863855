/** The numbers of a text that names no dtype, as they are read. They are held in typed storage, off the heap. */
import { allocate, allocateZeros } from "../../runtime/array/allocate.js";
import { DTYPES, type Complex, type DType } from "../../runtime/array/dtypes.js";
import { IndexingError } from "../../runtime/errors/error.js";
import { fromNested } from "../../runtime/array/nested.js";
import { Strided } from "../../runtime/array/strided.js";

/** An integer past 2^53 is a bigint. */
export type Scalar = number | bigint | boolean | Complex;

const INTEGER = /^([-+]?\d+)(?:\.0*)?$/;

/** The value of a decimal numeral, or undefined if it is too large for any dtype. Digits alone are read exactly. */
export function parseNumeral(text: string): number | bigint | undefined {
  const value = Number(text);
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
  if (!Number.isFinite(value)) return undefined;
  const integer = INTEGER.exec(text);
  return integer ? BigInt(integer[1]) : value;
}

/** A list of floats that grows as it is written to, and is zero where it was not. */
class Floats {
  data: Float64Array = new Float64Array();

  set(position: number, value: number): void {
    if (position >= this.data.length) {
      const grown = allocateZeros("float64", 2 * position + 16);
      grown.set(this.data);
      this.data = grown;
    }
    this.data[position] = value;
  }

  get(position: number): number {
    return position < this.data.length ? this.data[position] : 0;
  }
}

export class Numbers {
  #count = 0;
  readonly #reals = new Floats();
  readonly #imaginaries = new Floats();
  /** What an integer has beyond its nearest float. */
  readonly #remainders = new Floats();
  /** The few values that decide the dtype. */
  readonly #samples: Partial<
    Record<"least" | "most", number | bigint> & Record<"flag" | "fraction" | "complex", Scalar>
  > = {};
  /** Names the first integer that no float holds. */
  #inexact: string | undefined;
  readonly #place: () => string;

  /** `place` says where in the text the value that is being added stands. */
  constructor(place: () => string) {
    this.#place = place;
  }

  add(value: Scalar): void {
    const [position, samples] = [this.#count++, this.#samples];
    this.#reals.set(position, typeof value === "object" ? value.re : Number(value));
    if (typeof value === "boolean") samples.flag = value;
    else if (typeof value === "object") this.#imaginaries.set(position, (samples.complex = value).im);
    else if (typeof value === "number" && !Number.isInteger(value)) samples.fraction = value;
    else this.#addInteger(position, value);
  }

  /** As in a binding, whole numbers are integers. Where no integer dtype holds them all they are floats, if exact. */
  toArray(shape: readonly number[]): Strided {
    const dtype = this.#dtype();
    const { kind, bytes } = DTYPES[dtype];
    if (this.#inexact && (kind === "float" || kind === "complex")) {
      throw new IndexingError("value", `${this.#inexact} would be rounded, as no integer dtype holds all the values`);
    }
    const reals = this.#reals.data.subarray(0, this.#count);
    const data = allocate(dtype, this.#count);
    if (kind === "complex") {
      reals.forEach((real, k) => (data as Float64Array).set([real, this.#imaginaries.get(k)], 2 * k));
    } else if (kind !== "float" && bytes === 8) {
      reals.forEach((real, k) => (data[k] = BigInt(real) + BigInt(this.#remainders.get(k))));
    } else (data as Float64Array).set(reals);
    return new Strided(data, dtype, shape);
  }

  #addInteger(position: number, value: number | bigint): void {
    const samples = this.#samples;
    if (samples.least === undefined || value < samples.least) samples.least = value;
    if (samples.most === undefined || value > samples.most) samples.most = value;
    const remainder = typeof value === "bigint" ? Number(value - BigInt(Number(value))) : 0;
    if (remainder === 0) return;
    this.#remainders.set(position, remainder);
    this.#inexact ??= `the integer ${value} at ${this.#place()}`;
  }

  #dtype(): DType {
    const { least = 0, most = 0, complex } = this.#samples;
    const fitsIntegers = least >= -(2 ** 63) && most < (least < 0 ? 2 ** 63 : 2 ** 64);
    return fitsIntegers || complex ? fromNested(Object.values(this.#samples), undefined, true).dtype : "float64";
  }
}
