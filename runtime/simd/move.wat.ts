/** The routines that move elements and work out where they lie. `move.ts` gives their contracts. */
import { CONSTANTS, LEFT, OUTPUT, RIGHT, TABLE } from "./areas.js";
import { advance, moduleOf, params, unroll, untilEnd } from "./text.js";

const shuffle = `
(func (export "shuffle") ${params("from", "fromStep", "to", "toStep", "end")} (local $pattern v128)
  (local.set $pattern (v128.load (i32.const ${TABLE})))
  ${untilEnd(
    "to",
    unroll(
      4,
      () => `
      (v128.store (local.get $to) (i8x16.swizzle (v128.load (local.get $from)) (local.get $pattern)))
      ${advance("from", "(local.get $fromStep)")}
      ${advance("to", "(local.get $toStep)")}`,
    ),
  )})`;

// Every element is moved as 8 bytes, and the next one overwrites what was too much.
const take = `
(func (export "take") ${params("from", "to", "width", "end")} (local $entry i32)
  ${untilEnd(
    "to",
    unroll(
      4,
      (round) => `
      (i64.store (local.get $to)
        (i64.load (i32.add (local.get $from) (i32.load offset=${TABLE + 4 * round} (local.get $entry)))))
      ${advance("to", "(local.get $width)")}`,
    ) + advance("entry", 16),
  )})`;

// $keep is the next $lanes bits of the word: the number of the pattern that moves those elements to the front.
const compactVector = `
  (local.set $keep (i32.and (local.get $word) (local.get $laneBits)))
  (v128.store offset=${OUTPUT} (local.get $to)
    (i8x16.swizzle
      (v128.load offset=${LEFT} (local.get $from))
      (v128.load offset=${CONSTANTS} (i32.shl (local.get $keep) (i32.const 4)))))
  (local.set $word (i32.shr_u (local.get $word) (local.get $lanes)))
  ${advance("to", "(i32.mul (i32.popcnt (local.get $keep)) (local.get $width))")}
  ${advance("from", "(local.get $step)")}`;

const compact = `
(func (export "compact") ${params("bits", "end", "width", "lanes")} (result i32)
  (local $from i32) (local $to i32) (local $start i32) (local $step i32)
  (local $word i32) (local $keep i32) (local $laneBits i32)
  (local.set $laneBits (i32.sub (i32.shl (i32.const 1) (local.get $lanes)) (i32.const 1)))
  (local.set $step (i32.mul (local.get $lanes) (local.get $width)))
  ${untilEnd(
    "bits",
    `(local.set $word (i32.load (local.get $bits)))
    (local.set $from (local.get $start))
    ${advance("start", "(i32.shl (local.get $width) (i32.const 5))")}
    (loop $vectors
      ${unroll(4, () => compactVector)}
      (br_if $vectors (i32.lt_u (local.get $from) (local.get $start))))
    ${advance("bits", 4)}`,
  )}
  (local.get $to))`;

const locate = `
(func (export "locate") ${params("end", "size", "stride")} (local $at i32) (local $index v128)
  ${untilEnd(
    "at",
    `(local.set $index (v128.load offset=${LEFT} (local.get $at)))
    (v128.store offset=${RIGHT} (local.get $at)
      (i32x4.add
        (v128.load offset=${RIGHT} (local.get $at))
        (i32x4.mul
          (i32x4.splat (local.get $stride))
          (i32x4.add
            (local.get $index)
            (v128.and (i32x4.splat (local.get $size)) (i32x4.shr_s (local.get $index) (i32.const 31)))))))
    ${advance("at", 16)}`,
  )})`;

// An index is outside if it less the least, or the greatest less it, is negative.
const outside = (name: string, lanes: string, widen: (bound: string) => string): string => `
(func (export "${name}") ${params("end", "least", "greatest")} (result i32)
  (local $at i32) (local $index v128) (local $low v128) (local $high v128) (local $signs v128)
  (local.set $low (${lanes}.splat ${widen("(local.get $least)")}))
  (local.set $high (${lanes}.splat ${widen("(local.get $greatest)")}))
  ${untilEnd(
    "at",
    `(local.set $index (v128.load offset=${LEFT} (local.get $at)))
    (local.set $signs
      (v128.or
        (local.get $signs)
        (v128.or
          (${lanes}.sub (local.get $index) (local.get $low))
          (${lanes}.sub (local.get $high) (local.get $index)))))
    ${advance("at", 16)}`,
  )}
  (${lanes}.bitmask (local.get $signs)))`;

export const MOVE_TEXT: string = moduleOf(
  shuffle,
  take,
  compact,
  locate,
  outside("outside32", "i32x4", (bound) => bound),
  outside("outside64", "i64x2", (bound) => `(i64.extend_i32_s ${bound})`),
);
