/** An element of storage as the access map's operations take it. */
import type { DType, Storage } from "./dtypes.js";
import { DTYPES } from "./dtypes.js";
import { fromHalf } from "./float16.js";
import { toInt } from "./math.js";
import type { Scalar } from "./operations.js";

/** `lane` picks the part of a complex element. */
export function loadScalar(data: Storage, dtype: DType, position: number, lane: number): Scalar {
  const stored = data[position * DTYPES[dtype].lanes + lane] as Scalar;
  if (dtype === "bool") return stored ? 1 : 0;
  if (dtype === "float16") return fromHalf(stored as number);
  return typeof stored === "bigint" ? toInt(stored) : stored;
}
