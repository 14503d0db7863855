/** Random writes with their expected result, for any front door and any target. */
import { f16round } from "@petamoriken/float16";
import fc from "fast-check";
import { DTYPES, type Complex, type DType } from "../../runtime/array/dtypes.js";
import { cases, type Case, type CaseOptions } from "./cases.js";
import { broadcastAt, product, range, unravel, type Grid } from "./grid.js";
import { itemOf, LAYOUTS, operandOf, randomItem, type Operand } from "./operands.js";
import { seeded } from "./random.js";
import { FILLED, type Selection } from "./reference.js";

export const OPS = ["set", "add", "sub", "mul", "div", "min", "max"] as const;
export type Op = (typeof OPS)[number];

export interface WriteCase extends Case {
  readonly op: Op;
  /** Has the operand's dtype, and broadcasts to the selection. */
  readonly value: Operand;
  /** The operand's items after the write, in C order. A refused write leaves them as they were. */
  readonly written: readonly unknown[];
}

/** The name of the method that does `op` in place. */
export function inPlace(op: Op): string {
  return op === "set" ? "assign" : `assign${op[0].toUpperCase()}${op.slice(1)}`;
}

/** These serve two bigints as they do two numbers. */
const ARITHMETIC: Record<Op, (old: number, value: number) => number> = {
  set: (_, value) => value,
  add: (old, value) => old + value,
  sub: (old, value) => old - value,
  mul: (old, value) => old * value,
  div: (old, value) => old / value,
  min: (old, value) => (value < old ? value : old),
  max: (old, value) => (value > old ? value : old),
};

/** The ops that `combine` knows for `dtype`. */
function opsOf(dtype: DType): readonly Op[] {
  if (dtype === "object") return ["set"];
  if (dtype === "bool") return ["set", "add", "mul", "min", "max"];
  return DTYPES[dtype].kind === "complex" ? ["set", "add", "sub"] : OPS;
}

/** What one update leaves in one element. */
function combine(dtype: DType, op: Op, old: unknown, value: unknown): unknown {
  if (op === "set") return value;
  const { kind, bytes } = DTYPES[dtype];
  const apply = ARITHMETIC[op] as <T>(old: T, value: T) => T;
  const real = (x: number, y: number, width: number): number =>
    (width === 2 ? f16round : width === 4 ? Math.fround : Number)(apply(x, y));
  if (kind === "bool") return apply(Number(old), Number(value)) !== 0;
  if (kind === "float") return real(old as number, value as number, bytes);
  if (kind === "complex") {
    const [x, y] = [old, value] as Complex[];
    return { re: real(x.re, y.re, bytes / 2), im: real(x.im, y.im, bytes / 2) };
  }
  const exact = apply(BigInt(old as number), BigInt(value as number));
  const wrapped = (kind === "int" ? BigInt.asIntN : BigInt.asUintN)(8 * bytes, exact);
  return bytes === 8 ? wrapped : Number(wrapped);
}

/** `items` after a write, one selected element at a time in C order. */
export function writtenItems(
  dtype: DType,
  op: Op,
  items: readonly unknown[],
  { shape, positions }: Pick<Selection, "shape" | "positions">,
  value: Grid<unknown>,
): unknown[] {
  const result = [...items];
  positions.forEach((position, n) => {
    if (position === FILLED) return;
    result[position] = combine(dtype, op, result[position], broadcastAt(value, unravel(n, shape)));
  });
  return result;
}

/** Cases of `cases`, each with an op and a value. A dtype that takes none of `ops` gets `set`. */
export function writeCases(options: CaseOptions & { readonly ops?: readonly Op[] } = {}): fc.Arbitrary<WriteCase> {
  return fc.tuple(cases(options), fc.noBias(fc.nat())).map(([example, seed]) => {
    const choose = seeded(seed);
    const { expected, items } = example;
    const { dtype } = example.operand;
    const op = choose.of(opsOf(dtype).filter((known) => (options.ops ?? OPS).includes(known))) ?? "set";
    const full = "errors" in expected ? [] : expected.shape;
    const shape = choose.oneIn(2)
      ? full.slice(choose.between(0, full.length)).map((size) => (choose.oneIn(3) ? 1 : size))
      : full;
    const values = range(product(shape)).map(() => {
      const item = randomItem(dtype, choose);
      return op === "div" && !item ? itemOf(dtype, 3) : item;
    });
    const value = operandOf(dtype, { shape, values }, choose.of(["dense", "dense", ...LAYOUTS] as const), choose);
    const written = "errors" in expected ? items : writtenItems(dtype, op, items, expected, { shape, values });
    return Object.defineProperty({ ...example, op, value, written }, fc.toStringMethod, {
      value: () => `${op} of shape [${shape.join(", ")}] at ${fc.stringify(example)}`,
    });
  });
}
