/** The element types: one row each, and what a JavaScript program sees of them. */

export interface Complex {
  re: number;
  im: number;
}

interface Storages {
  bool: Uint8Array;
  int8: Int8Array;
  uint8: Uint8Array;
  int16: Int16Array;
  uint16: Uint16Array;
  int32: Int32Array;
  uint32: Uint32Array;
  int64: BigInt64Array;
  uint64: BigUint64Array;
  float16: Uint16Array;
  float32: Float32Array;
  float64: Float64Array;
  complex64: Float32Array;
  complex128: Float64Array;
  object: unknown[];
}

/** Spelt out, so that an editor shows this name. */
export type DType =
  "bool" | `${"int" | "uint"}${8 | 16 | 32 | 64}` | `float${16 | 32 | 64}` | `complex${64 | 128}` | "object";

/** What holds the elements of a dtype. */
export type Storage<D extends DType = DType> = Storages[D];

export type TypedArray = Storage<Exclude<DType, "object">>;

/** One element of a dtype, as `item()` gives it. */
export type Item<D extends DType = DType> = D extends "bool"
  ? boolean
  : D extends "int64" | "uint64"
    ? bigint
    : D extends "complex64" | "complex128"
      ? Complex
      : D extends "object"
        ? unknown
        : number;

export type Kind = "bool" | "int" | "uint" | "float" | "complex" | "object";

/** A kind of a higher level holds the values of a lower one, roughly. */
export const KIND_LEVELS: Readonly<Record<Kind, number>> = {
  bool: 0,
  uint: 1,
  int: 1,
  float: 2,
  complex: 3,
  object: 4,
};

export interface StorageConstructor {
  new (length: number): Storage;
  new (buffer: ArrayBufferLike, byteOffset?: number, length?: number): Storage;
  readonly name: string;
}

export interface DTypeInfo {
  readonly kind: Kind;
  /** The size of one element. */
  readonly bytes: number;
  /** How many entries of the storage make one element. */
  readonly lanes: 1 | 2;
  readonly Storage: StorageConstructor;
}

function row(kind: Kind, bytes: number, Storage: unknown): DTypeInfo {
  return { kind, bytes, lanes: kind === "complex" ? 2 : 1, Storage: Storage as StorageConstructor };
}

/** Of the dtypes that share a TypedArray, the first is the one that a bare TypedArray has. */
export const DTYPES: Readonly<Record<DType, DTypeInfo>> = {
  int8: row("int", 1, Int8Array),
  uint8: row("uint", 1, Uint8Array),
  int16: row("int", 2, Int16Array),
  uint16: row("uint", 2, Uint16Array),
  int32: row("int", 4, Int32Array),
  uint32: row("uint", 4, Uint32Array),
  int64: row("int", 8, BigInt64Array),
  uint64: row("uint", 8, BigUint64Array),
  float32: row("float", 4, Float32Array),
  float64: row("float", 8, Float64Array),
  bool: row("bool", 1, Uint8Array),
  float16: row("float", 2, Uint16Array),
  complex64: row("complex", 8, Float32Array),
  complex128: row("complex", 16, Float64Array),
  object: row("object", 8, Array),
};

export function isDType(name: unknown): name is DType {
  return typeof name === "string" && Object.hasOwn(DTYPES, name);
}

export function isInteger(dtype: DType): boolean {
  const { kind } = DTYPES[dtype];
  return kind === "int" || kind === "uint";
}

/** The values of an integer dtype are `least <= x < past`. Both ends are exact as numbers. */
export function integerRange(dtype: DType): [least: number, past: number] {
  const { kind, bytes } = DTYPES[dtype];
  const count = 2 ** (8 * bytes);
  return kind === "int" ? [-count / 2, count / 2] : [0, count];
}
