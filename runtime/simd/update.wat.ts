/** The routines that change elements. `update.ts` gives their contracts. */
import { BITS, CONSTANTS, LEFT, OUTPUT } from "./areas.js";
import { advance, moduleOf, params, unroll, untilEnd } from "./text.js";

/** A kind of element and its bytes, an op, and the instruction that does it: none for `set`. */
type Row = readonly [kind: string, bytes: number, op: string, instruction?: string];

function rowsOf(kind: string, widths: number[], ops: string[], suffix: string = ""): Row[] {
  const lanes = (bytes: number): string => `${kind === "float" ? "f" : "i"}${8 * bytes}x${16 / bytes}`;
  return widths.flatMap((bytes) => ops.map((op): Row => [kind, bytes, op, `${lanes(bytes)}.${op}${suffix}`]));
}

const ARITHMETIC: readonly Row[] = [
  ...rowsOf("float", [4, 8], ["add", "sub", "mul", "div", "min", "max"]),
  ...rowsOf("int", [1, 2, 4, 8], ["add", "sub"]),
  ...rowsOf("int", [2, 4, 8], ["mul"]),
  ...rowsOf("int", [1, 2, 4], ["min", "max"], "_s"),
  ...rowsOf("uint", [1, 2, 4], ["min", "max"], "_u"),
];

const combine = ([kind, bytes, op, instruction]: Row): string => `
(func (export "${kind}${bytes}${op}") ${params("values", "end")} (local $at i32)
  ${untilEnd(
    "at",
    `(v128.store offset=${OUTPUT} (local.get $at)
      (${instruction}
        (v128.load offset=${LEFT} (local.get $at))
        (v128.load (i32.add (local.get $values) (local.get $at)))))
    ${advance("at", 16)}`,
  )})`;

// One lane of a vector does the work, so that the instructions of `combine` serve here too.
function apply([kind, bytes, op, instruction]: Row): string {
  const load = (address: string): string => `(v128.load${8 * bytes}_splat (local.get $${address}))`;
  return `
(func (export "${kind}${bytes}${op}") ${params("values", "end", "indices", "step", "size", "stride", "base")}
  (local $at i32)
  ${untilEnd(
    "values",
    `(if (i32.lt_s (local.tee $at (i32.load (local.get $indices))) (i32.const 0))
      (then ${advance("at", "(local.get $size)")}))
    (v128.store${8 * bytes}_lane 0
      (local.tee $at (i32.add (local.get $base) (i32.mul (local.get $at) (local.get $stride))))
      ${instruction ? `(${instruction} ${load("at")} ${load("values")})` : load("values")})
    ${advance("indices", "(local.get $step)")}
    ${advance("values", bytes)}`,
  )})`;
}

// Each byte of a vector picks the byte of the word that holds its element's bit, and tests that bit.
const blendVector = (round: number): string => `
  (v128.store offset=${LEFT + 16 * round} (local.get $at)
    (v128.bitselect
      (v128.load offset=${16 * round} (i32.add (local.get $from) (local.get $at)))
      (v128.load offset=${LEFT + 16 * round} (local.get $at))
      (i8x16.eq
        (local.get $bit)
        (v128.and (local.get $bit) (i8x16.swizzle (i32x4.splat (local.get $word)) (local.get $byte))))))
  (local.set $word (i32.shr_u (local.get $word) (local.get $lanes)))`;

const blend = `
(func (export "blend") ${params("from", "end", "lanes")}
  (local $at i32) (local $element i32) (local $word i32) (local $byte v128) (local $bit v128)
  (local.set $byte (v128.load (i32.const ${CONSTANTS})))
  (local.set $bit (v128.load (i32.const ${CONSTANTS + 16})))
  ${untilEnd(
    "at",
    `(local.set $word
      (i32.shr_u
        (i32.load offset=${BITS} (i32.shr_u (local.get $element) (i32.const 3)))
        (i32.and (local.get $element) (i32.const 7))))
    ${unroll(2, blendVector)}
    ${advance("element", "(i32.shl (local.get $lanes) (i32.const 1))")}
    ${advance("at", 32)}`,
  )})`;

const AT_POINTS: readonly Row[] = [
  ...ARITHMETIC.filter(([kind, bytes, op]) => kind !== "uint" && bytes >= 4 && op !== "mul" && op !== "div"),
  ...rowsOf("int", [1, 2], ["add"]),
  ["int", 4, "set"],
  ["int", 8, "set"],
];

export const UPDATE_TEXT: string = moduleOf(blend, ...ARITHMETIC.map(combine));

export const POINTS_TEXT: string = moduleOf(...AT_POINTS.map(apply));
