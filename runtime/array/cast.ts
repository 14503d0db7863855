/** NumPy's casts of whole arrays, for what is handed in before any kernel is chosen. Unlike a JavaScript value, an element that does not fit wraps around. */
import { allocate } from "./allocate.js";
import { DTYPES, isInteger, type DType, type Storage } from "./dtypes.js";
import { isComplex, readElement, writeElement } from "./elements.js";
import { sizeOf } from "./layout.js";
import { toSingle } from "../scalar/math.js";
import { Strided } from "./strided.js";

/** Whether the storage's entries are the elements' values as numbers, so that `TypedArray.set` casts them. */
function isPlain(dtype: DType): boolean {
  return /^(u?int(8|16|32)|float(32|64))$/.test(dtype);
}

function castElement(data: Storage, dtype: DType, position: number, value: unknown): void {
  const { kind, bytes } = DTYPES[dtype];
  let item = value;
  if (isComplex(item) && kind !== "complex" && kind !== "object")
    item = kind === "bool" ? item.re !== 0 || item.im !== 0 : item.re;
  if (typeof item === "bigint" && data instanceof Float32Array) item = toSingle(item);
  if (!isInteger(dtype)) return writeElement(data, dtype, position, item);
  const whole = typeof item === "bigint" ? item : Number.isFinite(Number(item)) ? Math.trunc(Number(item)) : 0;
  if (bytes === 8) (data as BigInt64Array)[position] = BigInt(whole);
  else (data as Int32Array)[position] = typeof whole === "bigint" ? Number(BigInt.asIntN(32, whole)) : whole;
}

/** The array itself if it has the dtype, else a copy in C order. */
export function cast<D extends DType>(array: Strided, dtype: D): Strided<D> {
  if (array.dtype === dtype) return array as Strided<D>;
  const size = sizeOf(array.shape);
  const [from, to] = [array.toTypedArray(), allocate(dtype, size)];
  const store = array.dtype === "object" ? writeElement : castElement;
  if (isPlain(array.dtype) && isPlain(dtype)) (to as Float64Array).set(from as Float64Array);
  else for (let k = 0; k < size; k++) store(to, dtype, k, readElement(from, array.dtype, k));
  return new Strided(to, dtype, array.shape);
}
