/** What the faults that shaders report mean. A shader knows a fault only by the number that the host has given it. */
import { unravel } from "../array/layout.js";
import { BoundedCache, weightOf } from "../call/cache.js";
import { IndexingError, type Place } from "../errors/error.js";
import { faults, type Fault } from "../errors/faults.js";
import { withLine } from "../errors/lines.js";
import { FAULT_WORDS, FIXED_FAULTS } from "./prelude.js";
import { WIDE_BITS } from "./program.js";

/** All that an error tells, but for what only the device knows. */
export interface Description extends Place {
  readonly fault: Fault;
  /** The arguments of the fault's function after the place. Two can be stand-ins for what the device finds. */
  readonly details: readonly unknown[];
  /** Which of those is the value at fault, and which its coordinates. */
  readonly valueAt?: number;
  readonly coordinatesAt?: number;
  readonly isProgram?: boolean;
}

const MAX_DESCRIBED = 4096;

export function tooWide(): IndexingError {
  return new IndexingError("unsupported", `a device cannot hold an integer of more than ${WIDE_BITS} bits`);
}

const FIXED_ERRORS: Record<(typeof FIXED_FAULTS)[number], () => IndexingError> = {
  overflow: tooWide,
  zeroDivisor: () => new IndexingError("value", "cannot divide integer elements by zero"),
  fraction: faults.fraction,
};

const described = /* @__PURE__ */ new Map<number, Description>();
const numbers = /* @__PURE__ */ new BoundedCache<string, number>(MAX_DESCRIBED, (_, own) => described.delete(own));
let nextNumber: number = FIXED_FAULTS.length;

/** The errors that a device has found. They are whole: a program's has its line already. */
const found = /* @__PURE__ */ new WeakSet<object>();

export function isFoundByDevice(error: unknown): boolean {
  return found.has(error as object);
}

/** The number by which a shader reports a fault. In the place of the coordinates, `details` have the array's shape. */
export function numberOf(description: Description): number {
  const { source, span, fault, details, isProgram } = description;
  const key = [span, fault, isProgram, ...details, source].join(" ");
  const known = numbers.get(key);
  if (known !== undefined) return known;
  described.set(nextNumber, description);
  return numbers.add(key, nextNumber++, weightOf(source));
}

function errorOf([number, point, low, middle, high]: readonly number[]): IndexingError {
  if (number < FIXED_FAULTS.length) return FIXED_ERRORS[FIXED_FAULTS[number]]();
  const value = (BigInt(high | 0) << 64n) + (BigInt(middle) << 32n) + BigInt(low);
  const description = described.get(number);
  if (!description) return new IndexingError("out-of-bounds", `${value} was out of bounds in a much earlier call`);
  const { source, fault, details, valueAt, coordinatesAt, isProgram } = description;
  const args = details.map((detail, k) =>
    k === valueAt ? value : k === coordinatesAt ? unravel(point, detail as number[]) : detail,
  );
  const error = (faults[fault] as (place: Place, ...args: unknown[]) => IndexingError)(description, ...args);
  return isProgram ? (withLine(error, source) as IndexingError) : error;
}

/** The fault in a slot that was read back, if it has one. */
export function errorIn(slot: Uint32Array): IndexingError | undefined {
  if (slot[0] === 0) return undefined;
  const wordOf = (k: number): number =>
    slot.subarray(2 + 32 * k, 34 + 32 * k).reduce((word, own, bit) => word + (own & 1) * 2 ** bit, 0);
  const error = errorOf(Array.from({ length: FAULT_WORDS }, (_, k) => wordOf(k)));
  found.add(error);
  return error;
}
