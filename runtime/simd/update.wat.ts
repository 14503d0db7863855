/** The routines that change elements. `update.ts` gives their contracts. */
import { BITS, CONSTANTS, LEFT, OUTPUT, WINDOW } from "./areas.js";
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

// One lane of a vector does the work, so that the instructions of `combine` serve here too. An address is worked out two
// rounds before its use (the first two rounds store to the slack at 0): where loads may not pass stores of unknown address, as in many virtual machines, they would wait.
function apply([kind, bytes, op, instruction]: Row): string {
  const load = (address: string): string => `(v128.load${8 * bytes}_splat (local.get $${address}))`;
  return `
(func (export "${kind}${bytes}${op}") ${params("values", "end", "indices", "step", "size", "stride", "base")}
  (local $at i32) (local $second i32) (local $third i32)
  ${advance("values", -2 * bytes)}
  ${untilEnd(
    "values",
    `(local.set $at (local.get $second))
    (local.set $second (local.get $third))
    (if (i32.lt_s (local.tee $third (i32.load (local.get $indices))) (i32.const 0))
      (then ${advance("third", "(local.get $size)")}))
    (local.set $third (i32.add (local.get $base) (i32.mul (local.get $third) (local.get $stride))))
    (v128.store${8 * bytes}_lane 0 (local.get $at)
      ${instruction ? `(${instruction} ${load("at")} ${load("values")})` : load("values")})
    ${advance("indices", "(local.get $step)")}
    ${advance("values", bytes)}`,
  )})`;
}

// The next $lanes bits of the word are the number of the pattern whose bytes say which elements are replaced.
const blendVector = `
  (v128.store offset=${WINDOW} (local.get $at)
    (v128.bitselect
      (v128.load (i32.add (local.get $from) (local.get $at)))
      (v128.load offset=${LEFT} (local.get $at))
      (v128.load offset=${CONSTANTS} (i32.shl (i32.and (local.get $word) (local.get $laneBits)) (i32.const 4)))))
  (local.set $word (i32.shr_u (local.get $word) (local.get $lanes)))
  ${advance("at", "(local.get $step)")}`;

const blend = `
(func (export "blend") ${params("from", "end", "lanes", "step")}
  (local $at i32) (local $element i32) (local $word i32) (local $laneBits i32)
  (local.set $laneBits (i32.sub (i32.shl (i32.const 1) (local.get $lanes)) (i32.const 1)))
  ${untilEnd(
    "at",
    `(local.set $word
      (i32.shr_u
        (i32.load offset=${BITS} (i32.shr_u (local.get $element) (i32.const 3)))
        (i32.and (local.get $element) (i32.const 7))))
    ${unroll(4, () => blendVector)}
    ${advance("element", "(i32.shl (local.get $lanes) (i32.const 2))")}`,
  )})`;

const AT_POINTS: readonly Row[] = [
  ...ARITHMETIC.filter(([kind, bytes, op]) => kind !== "uint" && bytes >= 4 && op !== "mul" && op !== "div"),
  ...rowsOf("int", [1, 2], ["add"]),
  ["int", 4, "set"],
  ["int", 8, "set"],
];

export const UPDATE_TEXT: string = moduleOf(blend, ...ARITHMETIC.map(combine));

export const POINTS_TEXT: string = moduleOf(...AT_POINTS.map(apply));
