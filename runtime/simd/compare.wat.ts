/** The routines that compare elements and give bits. `compare.ts` gives their contract. */
import { advance, moduleOf, params, unroll, untilEnd } from "./text.js";

/** Compares 16 elements in each round, which take as many vectors as one of them has bytes. */
function comparison(
  name: string,
  bytes: number,
  instruction: string,
  prepare = (load: string): string => load,
): string {
  const lanes = 16 / bytes;
  const vector = (round: number): string => `
    (i32.or (i32.shl
      (i${8 * bytes}x${lanes}.bitmask (${instruction}
        ${prepare(`(v128.load offset=${16 * round} (local.get $left))`)}
        ${prepare(`(v128.load offset=${16 * round} (local.get $right))`)}))
      (i32.const ${lanes * round})))`;
  return `
  (func (export "${name}") ${params("left", "leftStep", "right", "rightStep", "to", "end", "flip")}
    ${untilEnd(
      "to",
      `(local.get $to)
      (i32.const 0) ${unroll(bytes, vector)}
      (i32.store16 (i32.xor (local.get $flip)))
      ${advance("left", "(local.get $leftStep)")}
      ${advance("right", "(local.get $rightStep)")}
      ${advance("to", 2)}`,
    )})`;
}

function ofIntegers(bytes: number): string[] {
  const lanes = `i${8 * bytes}x${16 / bytes}`;
  // There is no unsigned order of 64-bit lanes, but flipping the sign bit turns it into the signed one.
  const flipSign = (load: string): string => `(v128.xor ${load} (i64x2.splat (i64.const 0x8000000000000000)))`;
  return [
    comparison(`int${bytes}==`, bytes, `${lanes}.eq`),
    comparison(`int${bytes}<`, bytes, `${lanes}.lt_s`),
    bytes === 8 ? comparison("uint8<", 8, "i64x2.lt_s", flipSign) : comparison(`uint${bytes}<`, bytes, `${lanes}.lt_u`),
  ];
}

function ofFloats(bytes: number): string[] {
  return Object.entries({ "==": "eq", "<": "lt", "<=": "le" }).map(([op, instruction]) =>
    comparison(`float${bytes}${op}`, bytes, `f${8 * bytes}x${16 / bytes}.${instruction}`),
  );
}

/** Replaces each vector of bits from $to on by `result`, in which $other runs alongside. */
function logic(name: string, result: string): string {
  return `
  (func (export "${name}") ${params("to", "end", "other")}
    ${untilEnd("to", `(v128.store (local.get $to) ${result}) ${advance("to", 16)} ${advance("other", 16)}`)})`;
}

const operators = Object.entries({ "&": "and", "|": "or", "^": "xor" }).map(([op, instruction]) =>
  logic(op, `(v128.${instruction} (v128.load (local.get $to)) (v128.load (local.get $other)))`),
);

const count = `
(func (export "count") ${params("from", "end")} (result i32) (local $count i32)
  ${untilEnd("from", advance("count", "(i32.popcnt (i32.load (local.get $from)))") + advance("from", 4))}
  (local.get $count))`;

export const COMPARE_TEXT: string = moduleOf(
  count,
  logic("~", "(v128.not (v128.load (local.get $to)))"),
  ...operators,
  ...[1, 2, 4, 8].flatMap(ofIntegers),
  ...[4, 8].flatMap(ofFloats),
);
