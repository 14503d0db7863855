/** Evaluates a mask's condition to bits, a tile at a time. */
import { DTYPES, integerRange, type DType } from "../array/dtypes.js";
import { sizeOf, type View } from "../array/layout.js";
import { BITS, CONSTANTS, LEFT, RIGHT, TILE_BYTES } from "../simd/areas.js";
import { compareRoutines, type CompareRoutines } from "../simd/compare.js";
import { scratch } from "../simd/scratch.js";
import { stage } from "./move.js";
import { nestOf, type Nest } from "./nest.js";
import type { Comparison, Condition, Mask } from "./types.js";

/** `BITS` holds a tile's bits for each level of a condition, and `CONSTANTS` 16 copies of each number. */
const SLOT_BYTES = TILE_BYTES / 8;
const MAX_SLOTS = 16;
const NUMBER_BYTES = 128;
const MAX_NUMBERS = 32;

type Rewrite = readonly [op: "<" | "<=" | "==", swapped: boolean, negated: boolean];

/** Each comparison by `<` or `==`. With NaN, `<=` is not the negation of `>`, so floats have a routine for it. */
const REWRITES: Readonly<Record<Comparison, Rewrite>> = {
  "<": ["<", false, false],
  ">": ["<", true, false],
  "<=": ["<", true, true],
  ">=": ["<", false, true],
  "==": ["==", false, false],
  "!=": ["==", false, true],
};

/** What evaluates one tile: steps in order, each leaving its bits in a slot. */
interface Program {
  readonly routines: CompareRoutines;
  readonly steps: ((start: number, count: number) => void)[];
  /** The view that each operand area holds after the steps so far. */
  readonly staged: Map<number, View>;
  numbers: number;
  widest: number;
}

/** An operand's address in the scratch memory, and its step for 16 elements. */
type Side = readonly [address: number, step: number];

function stageView(program: Program, area: number, view: View): Side {
  const nest: Nest = nestOf(view);
  if (program.staged.get(area) !== view) program.steps.push((start, count) => stage(area, nest, start, count));
  program.staged.set(area, view);
  program.widest = Math.max(program.widest, nest.width);
  return [area, 16 * nest.width];
}

/** An element of `dtype` with which `op` gives what it gives with `value`, if there is one. */
function equivalent(dtype: DType, op: Comparison, value: number): number | bigint | undefined {
  if (dtype === "float64") return value;
  if (dtype === "float32") return Object.is(Math.fround(value), value) ? value : undefined;
  const whole = op === "<" || op === ">=" ? Math.ceil(value) : op === ">" || op === "<=" ? Math.floor(value) : value;
  const [least, past] = integerRange(dtype);
  if (!(Number.isInteger(whole) && whole >= least && whole < past)) return undefined;
  return DTYPES[dtype].bytes === 8 ? BigInt(whole) : whole;
}

function stageNumber(program: Program, dtype: DType, op: Comparison, value: number): Side | undefined {
  const element = equivalent(dtype, op, value);
  if (element === undefined || program.numbers === MAX_NUMBERS) return undefined;
  const address = CONSTANTS + NUMBER_BYTES * program.numbers++;
  (new DTYPES[dtype].Storage(scratch.buffer, address, 16) as unknown[]).fill(element);
  return [address, 0];
}

function addComparison(program: Program, to: number, op: Comparison, left: View, right: View | number): boolean {
  const { kind, bytes } = DTYPES[left.dtype];
  let [base, swapped, negated] = REWRITES[op];
  if (kind === "float" && base === "<" && negated) [base, swapped, negated] = ["<=", !swapped, false];
  const compare = program.routines[`${kind === "uint" && base === "==" ? "int" : kind}${bytes}${base}`];
  if (!compare) return false;
  const first = stageView(program, LEFT, left);
  const second =
    typeof right === "number" ? stageNumber(program, left.dtype, op, right) : stageView(program, RIGHT, right);
  if (!second) return false;
  const [[a, aStep], [b, bStep]] = swapped ? [second, first] : [first, second];
  program.steps.push((_, count) => compare(a, aStep, b, bStep, to, to + ((count + 7) >> 3), negated ? -1 : 0));
  return true;
}

/** Adds the steps that leave the bits of `condition` in `slot`, or returns false. */
function add(program: Program, slot: number, condition: Condition): boolean {
  const to = BITS + slot * SLOT_BYTES;
  if (slot === MAX_SLOTS) return false;
  switch (condition.op) {
    case "mask": {
      const { data, dtype, shape, strides, offset } = condition.view;
      return addComparison(
        program,
        to,
        "!=",
        { data, dtype: dtype === "bool" ? "uint8" : dtype, shape, strides, offset },
        0,
      );
    }
    case "~":
      if (!add(program, slot, condition.of)) return false;
      break;
    case "&":
    case "|":
    case "^":
      if (!add(program, slot, condition.left) || !add(program, slot + 1, condition.right)) return false;
      break;
    default:
      return addComparison(program, to, condition.op, condition.left, condition.right);
  }
  const logic = program.routines[condition.op];
  program.steps.push((_, count) => logic(to, to + ((count + 7) >> 3), to + SLOT_BYTES));
  return true;
}

/** Sets and counts the bits of a mask where `condition` holds. Gives false if vector routines cannot work that out. */
export function fillMask(mask: Mask, condition: Condition): boolean {
  const routines = compareRoutines();
  if (!routines) return false;
  const program: Program = { routines, steps: [], staged: new Map(), numbers: 0, widest: 1 };
  if (!add(program, 0, condition)) return false;
  const { shape, bits } = mask;
  const size = sizeOf(shape);
  let count = 0;
  for (let start = 0, tile = TILE_BYTES / program.widest; start < size; start += tile) {
    const taken = Math.min(tile, size - start);
    const words = (taken + 31) >> 5;
    for (const step of program.steps) step(start, taken);
    if (taken % 32) scratch.words[BITS / 4 + words - 1] &= ~(-1 << (taken % 32));
    count += routines.count(BITS, BITS + 4 * words);
    bits.set(new Int32Array(scratch.buffer, BITS, words), start / 32);
  }
  mask.count = count;
  return true;
}
