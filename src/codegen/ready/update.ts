/** Writes through an access map with ready-made loops, for hosts that forbid generated code. */
import { allocate } from "../../../runtime/allocate.js";
import { updateComplex } from "../../../runtime/complex.js";
import { DTYPES, type DType } from "../../../runtime/dtypes.js";
import { Scalars } from "../../../runtime/evaluate/scalars.js";
import { fromHalf, toHalf } from "../../../runtime/float16.js";
import type { UpdateKernel } from "../../../runtime/kernels.js";
import { isDense, unravel, type View } from "../../../runtime/layout.js";
import { scatter } from "../../../runtime/loops/scatter.js";
import type { UpdateOp } from "../../../runtime/loops/types.js";
import type { Strided } from "../../../runtime/strided.js";
import { apart, spread } from "../../../runtime/values.js";
import type { Program } from "../../lower/program.js";
import { slotsLoadedBy } from "../late.js";
import { bindLoops, forEachPositions } from "./nest.js";
import { runStages } from "./stages.js";

/** The new content of a cell. Storing it wraps an integer, truncates a quotient and rounds a float. */
type Combine = (old: number, value: number) => number;

/** These serve bigints too. */
const COMBINE: Record<UpdateOp, Combine> = {
  set: (_, value) => value,
  add: (old, value) => old + value,
  sub: (old, value) => old - value,
  mul: (old, value) => old * value,
  div: (old, value) => old / value,
  min: (old, value) => (old < value ? old : value),
  max: (old, value) => (old > value ? old : value),
};

function combineOf(op: UpdateOp, dtype: DType): Combine {
  const { kind, bytes } = DTYPES[dtype];
  if (op === "set") return COMBINE.set;
  if (kind === "bool")
    return op === "add" || op === "max" ? (x, y): number => (x || y ? 1 : 0) : (x, y): number => (x && y ? 1 : 0);
  if (kind !== "float") return op === "mul" && bytes === 4 ? Math.imul : COMBINE[op];
  const combine = op === "min" ? Math.min : op === "max" ? Math.max : COMBINE[op];
  return bytes === 2 ? (x, y): number => toHalf(combine(fromHalf(x), fromHalf(y))) : combine;
}

/** Fills `into` with the positions of `count` elements of a view, from number `first` on. */
function findPositions(view: View, into: Float64Array, count: number, first: number): void {
  const { shape, strides, offset } = view;
  if (isDense(view)) {
    for (let i = 0; i < count; i++) into[i] = offset + first + i;
    return;
  }
  const at = unravel(first, shape);
  let position = at.reduce((sum, coordinate, axis) => sum + coordinate * strides[axis], offset);
  for (let i = 0; i < count; i++) {
    into[i] = position;
    for (let axis = shape.length - 1; axis >= 0; axis--) {
      position += strides[axis];
      if (++at[axis] < shape[axis]) break;
      position -= shape[axis] * strides[axis];
      at[axis] = 0;
    }
  }
}

export function readyUpdate(program: Program, op: UpdateOp): UpdateKernel {
  const { map } = program;
  const { dtype } = map;
  const [late, combine, isComplex] = [
    slotsLoadedBy([map.position, map.inside]),
    combineOf(op, dtype),
    DTYPES[dtype].lanes === 2,
  ];
  return (target, operands, value, rule) => {
    for (const slot of late) operands[slot] = apart(operands[slot] as Strided, target);
    const scalars = new Scalars(target, operands);
    const masks = runStages(program, scalars);
    const shape = scalars.numbers(map.shape);
    const written = map.lookups.length > 0 ? target : scalars.view({ ...map, slot: -1 });
    const values = spread(value, shape, written, rule);
    const loops = bindLoops(program, scalars, masks, shape);
    if (loops && scatter(op, target, scalars.number(map.offset), loops, values)) return;

    const [cells, given] = [target.data, values.data] as Float64Array[];
    let from: Float64Array | undefined;
    const write = (positions: Float64Array, count: number, first: number): void => {
      findPositions(values, (from ??= allocate("float64", count)), count, first);
      for (let i = 0; i < count; i++) {
        const at = positions[i];
        if (at < 0) continue;
        if (isComplex) updateComplex(op, cells, 2 * at, given[2 * from[i]], given[2 * from[i] + 1]);
        else cells[at] = combine(cells[at], given[from[i]]);
      }
    };
    forEachPositions(program, scalars, shape, write);
  };
}
