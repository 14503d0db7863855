/** The opcodes of the instructions that kernels use, from the WebAssembly 2.0 specification. */

/** The first opcode of a run, the type that its names start with, and the names. `_` is an opcode that is left out. */
type Run = readonly [first: number, prefix: string, names: string];

const PLAIN: readonly Run[] = [
  [0x03, "", "loop if"],
  [0x0d, "", "br_if"],
  [0x1b, "", "select"],
  [0x20, "local.", "get set"],
  [0x28, "i32.", "load _ _ _ _ _ _ load16_u"],
  [0x3b, "i32.", "store16"],
  [0x41, "i32.", "const"],
  [0x48, "i32.", "lt_s lt_u _ _ le_s"],
  [0x68, "i32.", "ctz popcnt add sub mul _ _ _ _ and or _ shl _ shr_u"],
  [0x7f, "i64.", "div_s div_u"],
  [0xb4, "f32.", "convert_i64_s convert_i64_u"],
  [0xb9, "f64.", "convert_i64_s convert_i64_u"],
];

const INTEGER_TESTS = "eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u";
const FLOAT_TESTS = "eq ne lt gt le ge";
const FLOAT_ARITHMETIC = "abs _ _ sqrt add sub mul div _ _ pmin pmax";

function integerRun(narrower: string): string {
  const extensions = ["low", "high", "low", "high"].map((half, k) => `extend_${half}_${narrower}_${k < 2 ? "s" : "u"}`);
  return `abs _ _ _ _ _ _ ${extensions.join(" ")} shl shr_s shr_u add _ _ sub _ _ _ mul`;
}

/** These follow the prefix 0xfd. */
const VECTOR: readonly Run[] = [
  [0, "v128.", "load _ _ _ _ _ _ load8_splat load16_splat load32_splat load64_splat store const"],
  [13, "i8x16.", "shuffle swizzle"],
  [16, "", "i16x8.splat i32x4.splat i64x2.splat f32x4.splat f64x2.splat"],
  [27, "", "i32x4.extract_lane _ i64x2.extract_lane i64x2.replace_lane _ f32x4.replace_lane _ f64x2.replace_lane"],
  [35, "i8x16.", INTEGER_TESTS],
  [45, "i16x8.", INTEGER_TESTS],
  [55, "i32x4.", INTEGER_TESTS],
  [65, "f32x4.", FLOAT_TESTS],
  [71, "f64x2.", FLOAT_TESTS],
  [77, "v128.", "not and _ or xor bitselect any_true load8_lane load16_lane load32_lane load64_lane"],
  [88, "v128.", "store8_lane store16_lane store32_lane store64_lane"],
  [94, "", "f32x4.demote_f64x2_zero f64x2.promote_low_f32x4"],
  [
    96,
    "i8x16.",
    "abs _ _ _ bitmask narrow_i16x8_s narrow_i16x8_u _ _ _ _ shl shr_s shr_u add _ _ sub _ _ _ _ min_s min_u max_s max_u",
  ],
  [103, "f32x4.", "ceil floor trunc nearest"],
  [116, "f64x2.", "ceil floor _ _ _ _ trunc"],
  [128, "i16x8.", `${integerRun("i8x16")} min_s min_u max_s max_u`],
  [133, "i16x8.", "narrow_i32x4_s narrow_i32x4_u"],
  [148, "f64x2.", "nearest"],
  [160, "i32x4.", `${integerRun("i16x8")} min_s min_u max_s max_u`],
  [192, "i64x2.", `${integerRun("i32x4")} eq ne lt_s gt_s le_s ge_s`],
  [224, "f32x4.", FLOAT_ARITHMETIC],
  [236, "f64x2.", FLOAT_ARITHMETIC],
  [248, "", "i32x4.trunc_sat_f32x4_s _ f32x4.convert_i32x4_s f32x4.convert_i32x4_u"],
  [254, "f64x2.", "convert_low_i32x4_s convert_low_i32x4_u"],
];

/** It ends in the numbers of its two memories. */
const MEMORY_COPY: [string, number[]] = ["memory.copy", [0xfc, 10, 0, 0]];

/** An integer in groups of seven bits. */
export function leb128(value: number, isSigned: boolean = false): number[] {
  const [low, rest] = [value & 127, value >> 7];
  const isLast = isSigned && low & 64 ? rest === -1 : rest === 0;
  return isLast ? [low] : [low | 128, ...leb128(rest, isSigned)];
}

function entriesOf(runs: readonly Run[], encode: (opcode: number) => number[]): [string, number[]][] {
  return runs.flatMap(([first, prefix, names]) =>
    names
      .split(" ")
      .flatMap((name, k): [string, number[]][] => (name === "_" ? [] : [[prefix + name, encode(first + k)]])),
  );
}

let opcodes: Map<string, number[]> | undefined;

/** The bytes of each instruction, by its name. */
export function opcodeTable(): ReadonlyMap<string, readonly number[]> {
  opcodes ??= new Map([
    ...entriesOf(PLAIN, (code) => [code]),
    ...entriesOf(VECTOR, (code) => [0xfd, ...leb128(code)]),
    MEMORY_COPY,
  ]);
  return opcodes;
}

export function opcodeOf(name: string): readonly number[] {
  const bytes = opcodeTable().get(name);
  if (!bytes) throw new Error(`${name} is no instruction`);
  return bytes;
}

/** The bytes that a load or a store moves, or 0 for any other instruction. Its first immediate is an offset. */
export function bytesMovedBy(name: string): number {
  const match = /^[iv](\d+)\.(?:load|store)(\d*)/.exec(name);
  return match ? Number(match[2] || match[1]) / 8 : 0;
}
