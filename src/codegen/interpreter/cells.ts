/** Between the cells of a storage and the scalars that operations take. */
import type { Storage } from "../../../runtime/array/dtypes.js";
import type { Scalar } from "../../../runtime/scalar/operations.js";
import { fromHalf, toHalf } from "../../../runtime/scalar/float16.js";
import { toInt } from "../../../runtime/scalar/math.js";
import type { CellType } from "../../ir/term.js";

/** Whether a cell's one entry in the storage is its scalar. */
export function isDirect(cell: CellType): boolean {
  return !/^(?:bit|bool|float16|u?int64|complex)/.test(cell);
}

/** `lane` picks the part of a complex element. */
export function readCell(data: Storage, cell: CellType, position: number, lane: number): Scalar {
  const stored = data[cell === "complex64" || cell === "complex128" ? 2 * position + lane : position] as Scalar;
  if (cell === "bool") return stored ? 1 : 0;
  if (cell === "float16") return fromHalf(stored as number);
  return typeof stored === "bigint" && cell !== "object" ? toInt(stored) : stored;
}

/** A bit is only ever set. */
export function writeCell(data: unknown[], cell: CellType, position: number, lane: number, value: Scalar): void {
  if (cell === "bit") (data as number[])[position >>> 5] |= (value as number) << position;
  else if (cell === "complex64" || cell === "complex128") data[2 * position + lane] = value;
  else if (cell === "int64" || cell === "uint64") data[position] = BigInt(value);
  else data[position] = cell === "float16" ? toHalf(value as number) : value;
}
