/** The codecs that change the numbers in a chunk. Their arithmetic is NumPy's, rounding and all. */
import { allocateZeros } from "../../../../runtime/array/allocate.js";
import { cast } from "../../../../runtime/array/cast.js";
import { DTYPES, isInteger, type DType, type Storage } from "../../../../runtime/array/dtypes.js";
import { readElement, writeElement } from "../../../../runtime/array/elements.js";
import { fromHalf, toHalf } from "../../../../runtime/scalar/float16.js";
import { sizeOf } from "../../../../runtime/array/layout.js";
import { Strided } from "../../../../runtime/array/strided.js";
import { badFile } from "../../errors.js";
import type { Json } from "../../json/parse.js";
import { numberType, numpyType, type DataType } from "../data-types.js";
import { fromBytes, toBytes } from "../elements.js";
import { badField, type Fields } from "../fields.js";
import { parseNumber } from "../fill.js";
import type { ArrayCodec, ChunkSpec } from "./codec.js";

type Convert = (data: Storage, from: DType, to: DType) => Storage;

/** Rounds a double to a narrower float. */
const ROUNDINGS: Readonly<Partial<Record<DType, (x: number) => number>>> = {
  float16: (x) => fromHalf(toHalf(x)),
  float32: Math.fround,
};

function castData(data: Storage, from: DType, to: DType): Storage {
  return cast(new Strided(data, from, [data.length / DTYPES[from].lanes]), to).data;
}

function mapReals<T>(data: Storage, dtype: DType, change: (x: T) => T): Storage {
  const result = allocateZeros(dtype, data.length);
  for (let i = 0; i < data.length; i++) writeElement(result, dtype, i, change(readElement(data, dtype, i) as T));
  return result;
}

function checkNumbers(type: DataType, kinds: RegExp): void {
  if (!kinds.test(DTYPES[type.dtype].kind)) throw badFile(`the filter is not supported for ${type.name}`);
}

/**
 * A filter of numcodecs. It takes the bytes of a chunk for elements of the dtype `decodedAs`, whatever the array's
 * is, and stores elements of `encodedAs`. In version 3, byte order is left to the serializer.
 */
function filter(
  spec: ChunkSpec,
  decodedAs: Json | undefined,
  encodedAs: Json | undefined,
  convert: Convert,
): ArrayCodec {
  const typeOf = (descr: Json | undefined, otherwise: DataType): DataType => {
    const type = descr ? numpyType(descr) : otherwise;
    checkNumbers(type, /bool|int|float|complex/);
    return spec.version === 2 ? type : numberType(type.dtype);
  };
  const decoded = typeOf(decodedAs, spec.type);
  const type = typeOf(encodedAs, decoded);
  const { itemBytes } = spec.type;
  const shape = itemBytes === decoded.itemBytes ? spec.shape : [(sizeOf(spec.shape) * itemBytes) / decoded.itemBytes];
  const fill = (): Storage => castData(spec.fill(), spec.type.dtype, type.dtype);
  const decode = (data: Storage): Storage =>
    fromBytes(toBytes(convert(data, type.dtype, decoded.dtype), decoded), spec.type);
  return { kind: "array", encoded: { ...spec, type, shape, fill }, decode };
}

export function astype({ decode_dtype, encode_dtype }: Fields, spec: ChunkSpec): ArrayCodec {
  return filter(spec, decode_dtype, encode_dtype, castData);
}

/** The digits were dropped when the chunk was written, so only a cast is left. */
export function quantize({ dtype, astype }: Fields, spec: ChunkSpec): ArrayCodec {
  return filter(spec, dtype, astype, castData);
}

/** The bits were dropped when the chunk was written. */
export function bitround(_: Fields, spec: ChunkSpec): ArrayCodec {
  return { kind: "array", encoded: spec, decode: (data) => data };
}

/** The size of the least float that holds a real dtype. */
function floatBytes(dtype: DType): number {
  return Math.min(8, DTYPES[dtype].bytes * (DTYPES[dtype].kind === "float" ? 1 : 2));
}

/** The dtype in which NumPy sums elements of `from` into an array of `to`. Integers wrap around alike in any. */
function sumType(from: DType, to: DType): DType {
  const kinds = [DTYPES[from].kind, DTYPES[to].kind];
  if (kinds.includes("complex")) return from === "complex128" ? from : to;
  return kinds.includes("float") ? (`float${8 * Math.max(floatBytes(from), floatBytes(to))}` as DType) : to;
}

function runningSums(data: Storage, from: DType, to: DType): Storage {
  const dtype = sumType(from, to);
  const { lanes } = DTYPES[dtype];
  const sums = (castData(data, from, dtype) as Float64Array).slice();
  if (dtype === "bool") for (let i = 1; i < sums.length; i++) sums[i] |= sums[i - 1];
  else if (dtype !== "float16") for (let i = lanes; i < sums.length; i++) sums[i] += sums[i - lanes];
  else for (let i = 1; i < sums.length; i++) sums[i] = toHalf(fromHalf(sums[i]) + fromHalf(sums[i - 1]));
  return castData(sums, dtype, to);
}

export function delta({ dtype, astype }: Fields, spec: ChunkSpec): ArrayCodec {
  return filter(spec, dtype, astype, runningSums);
}

/** `x / scale + offset`, with each number and each step rounded to a float dtype. */
function unscale(data: Storage, dtype: DType, scale: number, offset: number): Storage {
  const round = ROUNDINGS[dtype] ?? Number;
  const [divisor, addend] = [round(scale), round(offset)];
  const undo = (x: number): number => round(x / divisor) + addend;
  return dtype === "float16" ? mapReals(data, dtype, undo) : (data as Float64Array).map(undo);
}

export function fixedScaleOffset({ dtype, astype, scale, offset }: Fields, spec: ChunkSpec): ArrayCodec {
  const [divisor, addend] = Object.entries({ scale, offset }).map(([name, value]) => {
    if (typeof value !== "number" && typeof value !== "bigint") throw badField(`the ${name}`, value);
    return Number(value);
  });
  const codec = filter(spec, dtype, astype, (data, from, to) => {
    const float = DTYPES[from].kind === "float" ? from : "float64";
    return castData(unscale(castData(data, from, float), float, divisor, addend), float, to);
  });
  checkNumbers(codec.encoded.type, /int|float/);
  return codec;
}

/** Version 3's own: all arithmetic is in the array's dtype, and for integers it has to be exact. */
export function scaleOffset({ scale = 1, offset = 0 }: Fields, spec: ChunkSpec): ArrayCodec {
  checkNumbers(spec.type, /int|float/);
  const { dtype } = spec.type;
  const [factor, addend] = Object.entries({ scale, offset }).map(
    ([name, value]) => readElement(parseNumber(`the ${name}`, value, dtype), dtype, 0) as number,
  );
  const round = ROUNDINGS[dtype] ?? Number;
  const encode = (x: number): number | bigint =>
    isInteger(dtype) ? (BigInt(x) - BigInt(addend)) * BigInt(factor) : round(x - addend) * factor;
  const undoExactly = (x: number): number => {
    if (x % factor) throw badFile(`${x} is not a multiple of the scale, ${factor}`);
    return x / factor + addend;
  };
  const fill = (): Storage => mapReals(spec.fill(), dtype, encode as (x: number) => number);
  const decode = (data: Storage): Storage =>
    isInteger(dtype) ? mapReals(data, dtype, undoExactly) : unscale(data, dtype, factor, addend);
  return { kind: "array", encoded: { ...spec, fill }, decode };
}

/** Eight booleans in a byte, the first in its highest bit. The first byte counts the unused bits of the last. */
export function packBits(_: Fields, spec: ChunkSpec): ArrayCodec {
  checkNumbers(spec.type, /bool/);
  const decode = (data: Storage): Storage => {
    const packed = data as Uint8Array;
    const flags = allocateZeros("bool", Math.max(0, 8 * (packed.length - 1) - packed[0]));
    return flags.map((_, i) => (packed[1 + Math.floor(i / 8)] >> (7 - (i % 8))) & 1);
  };
  const shape = [1 + Math.ceil(sizeOf(spec.shape) / 8)];
  return { kind: "array", encoded: { ...spec, type: numberType("uint8"), shape }, decode };
}
