/** Makes the parts of a program. */
import type { DType } from "../../runtime/array/dtypes.js";
import { flatIndex, load, times, ONE, TRUE, variable, ZERO } from "./build.js";
import type {
  Call,
  Definition,
  Input,
  Kernel,
  Loop,
  NewArray,
  Parameter,
  Program,
  Reference,
  Stage,
} from "./program.js";
import { isConstant, isCount, type CellType, type Nonzero, type Slot, type Term, type Variable } from "./term.js";

/** A loop for each axis. */
export function loopsOver(shape: readonly Term[]): Loop[] {
  return shape.map((size, axis) => ({ variable: variable(`i${axis}`), size }));
}

/** On an axis that is known to have size 1 the coordinate is always 0. */
export function coordinatesOf(loops: readonly Loop[]): Term[] {
  return loops.map((loop) => (isConstant(loop.size, 1) ? ZERO : loop.variable));
}

export function shapeOf(loops: readonly Loop[]): Term[] {
  return loops.map(({ size }) => size);
}

/** The number of points. */
export function totalOf(loops: readonly Loop[]): Term {
  return shapeOf(loops).reduce(times, ONE);
}

function variablesOf({ variable, walk }: Loop): Variable[] {
  return walk ? [variable, ...walk.coordinates] : [variable];
}

export function dependsOn(term: Term, loop: Loop): boolean {
  return variablesOf(loop).some((own) => term.variables.includes(own));
}

/** Whether a term is a coordinate of the true element that a loop has come to. */
export function isWalkedBy({ variable, size }: Loop, term: Term): term is Nonzero {
  return term.kind === "nonzero" && term.args[0] === variable && isCount(size) && size.slot === term.slot;
}

/** The kernel that fills a buffer in C order. */
export function fill(
  slot: Slot,
  cell: CellType,
  loops: readonly Loop[],
  value: readonly Term[],
  when: Term = TRUE,
): Kernel {
  const place = load({ slot, cell, by: "position", args: [flatIndex(coordinatesOf(loops), shapeOf(loops))] });
  return { kind: "kernel", when, loops, filter: TRUE, place, value, old: [], visits: "each" };
}

export function call(routine: string, inputs: readonly Input[], into?: Definition, when: Term = TRUE): Call {
  return { kind: "call", when, routine, inputs, into };
}

export function reference(slot: Slot, part?: Reference["part"]): Reference {
  return { kind: "slot", slot, part };
}

export function parameter(name: string, field?: string): Parameter {
  return { kind: "parameter", name, field };
}

export function record(fields: Readonly<Record<string, Input>>): Input {
  return { kind: "record", fields };
}

export function newArray(slot: Slot, dtype: DType, ...layout: Input[]): NewArray {
  return { kind: "array", inputs: [reference(slot, "data"), dtype, ...layout] };
}

/** Hands out slots that are not in use. */
export interface Slots {
  freeSlot: Slot;
}

export function define(slots: Slots, name: string, isStorage?: boolean): Definition {
  return { slot: slots.freeSlot++, name, isStorage };
}

/** The program with each stage replaced by any number of others. */
export function replaceStages(
  program: Program,
  replace: (stage: Stage, slots: Slots) => Stage | readonly Stage[],
): Program {
  const slots = { freeSlot: program.freeSlot };
  const stages = program.stages.flatMap((stage) => replace(stage, slots));
  return { ...program, stages, freeSlot: slots.freeSlot };
}
