/** Other people's storage as an array, with no copy. */
import { DTYPES, isDType, type DType, type Storage } from "./dtypes.js";
import { describeValue, IndexingError } from "../errors/error.js";
import { checkRank, denseStrides, formatShape, MAX_SIZE, sizeOf, type Layout } from "./layout.js";
import { asRow } from "./nested.js";
import { checkReach, Strided } from "./strided.js";

/** Flat storage and how to see it. Strides and the offset count elements. */
export interface Wrappable {
  readonly data: ArrayLike<unknown>;
  readonly shape: ArrayLike<number>;
  readonly dtype?: DType;
  readonly strides?: ArrayLike<number>;
  readonly offset?: number;
}

/** The key under which a variable has its current tensor. */
export const CONTENT = Symbol("content");

/** The tensor of a variable, and any other value as it is. */
export function contentOf(value: unknown): unknown {
  return (value as { [CONTENT]?: unknown } | null | undefined)?.[CONTENT] ?? value;
}

export function checkDType(dtype: unknown): DType {
  if (isDType(dtype)) return dtype;
  throw new IndexingError("value", `${describeValue(dtype)} is no dtype; they are ${Object.keys(DTYPES).join(", ")}`);
}

/** A list of whole numbers, none less than `least`, as an array of its own. */
export function checkIntegers(what: string, values: unknown, least: number = -MAX_SIZE): number[] {
  const list = asRow(values);
  if (!list) throw new IndexingError("value", `${what} is a list of integers, not ${describeValue(values)}`);
  checkRank(list.length);
  return Array.from(list, (given) => {
    const value = typeof given === "bigint" ? Number(given) : given;
    if (typeof value !== "number" || !Number.isInteger(value) || value < least) {
      throw new IndexingError("value", `${what} cannot hold ${describeValue(given)}`);
    }
    if (value > MAX_SIZE) throw new IndexingError("limit", `${value} in ${what} is past the limit of ${MAX_SIZE}`);
    return value + 0;
  });
}

/** An empty shape is held to the limit too, since its other sizes make the strides. */
export function checkSize(shape: number[]): number[] {
  if (sizeOf(shape.filter(Boolean)) <= MAX_SIZE) return shape;
  throw new IndexingError("limit", `shape ${formatShape(shape)} is past the limit of ${MAX_SIZE} elements`);
}

/** A layout as a program gave it. Without strides, it is in C order. */
export function checkLayout(given: Omit<Wrappable, "data">): Layout {
  const shape = checkSize(checkIntegers("shape", given.shape, 0));
  const strides = given.strides === undefined ? denseStrides(shape) : checkIntegers("strides", given.strides);
  if (strides.length !== shape.length) {
    throw new IndexingError("value", `strides ${formatShape(strides)} do not go with shape ${formatShape(shape)}`);
  }
  return { shape, strides, offset: checkIntegers("offset", [given.offset ?? 0], 0)[0] };
}

/** These are read as another TypedArray of their width. */
const ALIASES: Partial<Record<string, DType>> = { Uint8ClampedArray: "uint8", Float16Array: "float16" };

/** The storage with its dtype: `wanted` if it can hold that, else its own. Names work across realms; classes do not. */
function storageOf(data: unknown, wanted: DType | undefined): [Storage, DType] | undefined {
  if (Array.isArray(data)) return [data, "object"];
  if (!asRow(data)) return undefined;
  const name = (data as Uint8Array)[Symbol.toStringTag];
  const own = ALIASES[name] ?? (Object.keys(DTYPES) as DType[]).find((dtype) => DTYPES[dtype].Storage.name === name);
  if (!own) return undefined;
  const { Storage } = DTYPES[own];
  const { buffer, byteOffset, length } = data as Uint8Array;
  const storage = ALIASES[name] && length ? new Storage(buffer, byteOffset, length) : (data as Storage);
  return [storage, wanted && DTYPES[wanted].Storage === Storage && own !== "float16" ? wanted : own];
}

function wrapBare([data, dtype]: [Storage, DType]): Strided {
  const length = data.length / DTYPES[dtype].lanes;
  if (length % 1) throw new IndexingError("value", `${data.length} floats are not whole pairs of ${dtype}`);
  try {
    if (length === 0 && !Array.isArray(data)) data.at(0);
  } catch {
    throw new IndexingError("value", "the buffer was detached or shrunk");
  }
  return new Strided(data, dtype, [length]);
}

/**
 * Wraps a TypedArray or a `Wrappable`, and gives undefined for anything else. `dtype` only says how to see
 * storage that names none, such as a `Uint8Array` as bool: nothing is cast.
 */
export function wrap(value: unknown, dtype?: DType): Strided | undefined {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return undefined;
  if (value instanceof Strided) return value as Strided;
  if (CONTENT in value) return wrap(value[CONTENT], dtype);
  const bare = storageOf(value, dtype);
  if (bare) return wrapBare(bare);
  if (!("data" in value && "shape" in value)) return undefined;
  // A scijs array, which only `recognize` can read.
  if ("stride" in value) throw new IndexingError("value", "pass strides, not stride");

  const given = value as Wrappable;
  const named = given.dtype === undefined ? undefined : checkDType(given.dtype);
  const [data, found] = storageOf(given.data, named ?? dtype) ?? [];
  if (!data || !found || (named && named !== found)) {
    const wanted = named ? `${named} is stored in ${DTYPES[named].Storage.name}` : "data is a TypedArray or an array";
    throw new IndexingError(
      "value",
      `${wanted}, not ${found ? DTYPES[found].Storage.name : describeValue(given.data)}`,
    );
  }
  const { shape, strides, offset } = checkLayout(given);
  const view = new Strided(data, found, shape, strides, offset);
  checkReach(view);
  return view;
}
