/** Expectations on errors and on results. */
import { deepStrictEqual } from "node:assert";
import { expect } from "vitest";
import { IndexingError, type ErrorCode } from "../../runtime/errors/error.js";
import type { Strided } from "../../runtime/array/strided.js";
import type { Case } from "./cases.js";
import { itemOf } from "./operands.js";
import { FILLED, type Selection } from "./reference.js";

function checkError(thrown: unknown, codes: ErrorCode | readonly ErrorCode[]): IndexingError {
  if (!(thrown instanceof IndexingError)) throw thrown;
  expect([codes].flat(), thrown.message).toContain(thrown.code);
  return thrown;
}

/** Expects an `IndexingError` with the code, or one of the codes, and returns it. */
export function expectError(action: () => unknown, codes: ErrorCode | readonly ErrorCode[]): IndexingError {
  try {
    action();
  } catch (thrown) {
    return checkError(thrown, codes);
  }
  return expect.fail(`expected the error ${String(codes)}, but nothing was thrown`);
}

/** The text above the carets of an error's message. */
export function underlined({ message }: Error): string {
  const lines = message.split("\n");
  const row = lines.findIndex((line) => /^ +\^/.test(line));
  expect(row, `no carets in: ${message}`).toBeGreaterThan(0);
  const [, indent, carets] = /^( +)(\^+)/.exec(lines[row])!;
  return lines[row - 1].slice(indent.length, indent.length + carets.length);
}

/** The items of an array in C order. */
export function itemsOf(array: Strided): unknown[] {
  return [array.toArray()].flat(array.shape.length);
}

/** The items that a case selects. */
export function selectedItems({ items, operand }: Case, { positions }: Selection, fill: number = 0): unknown[] {
  return positions.map((position) => (position === FILLED ? itemOf(operand.dtype, fill) : items[position]));
}

/** Expects `read` to give what the case selects, or to throw what it is refused with. */
export function expectRead(example: Case, read: () => Strided, fill: number = 0): void {
  const { expected, operand } = example;
  if ("errors" in expected) return void expectError(read, expected.errors);
  const result = read();
  expect({ dtype: result.dtype, shape: result.shape }).toEqual({ dtype: operand.dtype, shape: expected.shape });
  // On thousands of items this is many times quicker than `toEqual`.
  deepStrictEqual(itemsOf(result), selectedItems(example, expected, fill));
}
