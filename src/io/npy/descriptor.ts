/** NumPy's dtype descriptors, such as `<f4` and `|S12`, to and from ours. */
import { DTYPES, type DType, type Kind } from "../../../runtime/array/dtypes.js";
import { badFile, quoted } from "../errors.js";
import { hostOrder } from "./byte-order.js";
import type { Literal } from "./literal.js";

/** How one element lies in a file. */
export interface Descriptor {
  readonly dtype: DType;
  readonly itemBytes: number;
  /** The size of each number in it: a real, one half of a complex, or a character. */
  readonly unitBytes: number;
  /** Whether the byte order is not the host's. */
  readonly swapped: boolean;
  /** Whether each element is the upper half of a float32, which is its `dtype`. */
  readonly isBfloat16?: boolean;
}

const LETTERS: Readonly<Record<Kind, string>> = {
  bool: "b",
  int: "i",
  uint: "u",
  float: "f",
  complex: "c",
  object: "U",
};

/** The size of a character, by the letter of a string dtype. */
const CHARACTER_BYTES: ReadonlyMap<string, number> = new Map([
  ["U", 4],
  ["S", 1],
  ["a", 1],
]);

const STRUCTURED = ["structured arrays are not supported", "save each field as an array of its own"] as const;

const REFUSED: readonly (readonly [pattern: RegExp, cause: string, fix: string])[] = [
  [/^O/, "the array holds pickled Python objects, which are never loaded", "save it with a numeric or string dtype"],
  [/^(M8|m8|datetime64|timedelta64)/, "date and time arrays are not supported", 'save a.astype("int64")'],
  [/,/, ...STRUCTURED],
  [/^V/, "raw bytes are not supported", 'if the array is bfloat16, save a.astype("float32")'],
  [/^(f12|f16|c24|c32)$/, "long doubles are not supported", "save the array as float64 or complex128"],
];

/** NumPy also reads these, and other programs write them. */
const ALIASES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "?": "b1",
    b: "i1",
    B: "u1",
    h: "i2",
    H: "u2",
    i: "i4",
    I: "u4",
    q: "i8",
    Q: "u8",
    e: "f2",
    f: "f4",
    d: "f8",
    F: "c8",
    D: "c16",
  }),
);

function codeOf(dtype: DType): string {
  return LETTERS[DTYPES[dtype].kind] + DTYPES[dtype].bytes;
}

/** For a numeric dtype. Its elements are little-endian unless `swapped` is given. */
export function descriptorOf(dtype: DType, swapped: boolean = hostOrder() !== "<"): Descriptor {
  const { bytes, lanes } = DTYPES[dtype];
  return { dtype, itemBytes: bytes, unitBytes: bytes / lanes, swapped };
}

export function parseDescriptor(descr: Literal): Descriptor {
  if (typeof descr === "object" && descr !== null) throw badFile(...STRUCTURED);
  const text = String(descr);
  const code = text.replace(/^[<>|=]/, "");
  const swapped = /^[<>]/.test(text) && text[0] !== hostOrder();
  const characterBytes = CHARACTER_BYTES.get(code[0]);
  if (characterBytes && /^.\d{1,9}$/.test(code)) {
    return { dtype: "object", itemBytes: characterBytes * Number(code.slice(1)), unitBytes: characterBytes, swapped };
  }
  const dtype = (Object.keys(DTYPES) as DType[]).find(
    (name) => name !== "object" && (name === code || codeOf(name) === (ALIASES.get(code) ?? code)),
  );
  if (dtype) return descriptorOf(dtype, swapped);
  const [, cause, fix] = REFUSED.find(([pattern]) => pattern.test(code)) ?? [];
  throw badFile(
    cause ? `${cause} (dtype ${quoted(text)})` : `the .npy header has the unknown dtype ${quoted(text)}`,
    fix,
  );
}

/** The descriptor of elements in the host's byte order. `object` stands for Unicode strings of `itemBytes`. */
export function formatDescriptor(dtype: DType, itemBytes: number): string {
  return (itemBytes === 1 ? "|" : hostOrder()) + (dtype === "object" ? `U${itemBytes / 4}` : codeOf(dtype));
}
