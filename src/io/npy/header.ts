/** What comes before the elements in a `.npy` file: a magic string, a version, a length and a Python dict. */
import { IndexingError } from "../../../runtime/errors/error.js";
import { checkRank, denseStrides, formatShape, sizeOf } from "../../../runtime/array/layout.js";
import { badFile } from "../errors.js";
import type { Reading } from "../bytes.js";
import { MAGIC, recognize, startsWith } from "../signatures.js";
import { parseDescriptor, type Descriptor } from "./descriptor.js";
import { parseLiteral, type Literal } from "./literal.js";

const MAX_HEADER_BYTES = 1 << 20;

/** Strings of width 0 take memory but no bytes, so the file's size does not bound their number. */
const MAX_EMPTY_STRINGS = 1 << 16;

const KEYS = ["descr", "fortran_order", "shape"];

/** NumPy starts the elements at a multiple of this, and leaves room for the first size to grow to so many digits. */
const ALIGNMENT = 64;
const GROWTH_DIGITS = 21;

/** All that is needed to find any element in the file. */
export interface Header extends Descriptor {
  readonly shape: readonly number[];
  /** In elements. They tell C order from Fortran order. */
  readonly strides: readonly number[];
  /** Where the elements start, and how many bytes they take. */
  readonly dataStart: number;
  readonly dataBytes: number;
}

function parseShape(shape: Literal): number[] {
  const sizes = typeof shape === "object" && shape?.kind === "tuple" ? shape.items : undefined;
  if (!sizes?.every((size) => typeof size === "bigint" && size >= 0n)) {
    throw badFile("the shape in the .npy header is not a tuple of sizes");
  }
  checkRank(sizes.length);
  return sizes.map(Number);
}

function parseHeader(text: string, dataStart: number): Header {
  const dict = parseLiteral(text);
  const entries = typeof dict === "object" && dict?.kind === "dict" ? dict.entries : undefined;
  if (entries?.size !== KEYS.length || !KEYS.every((key) => entries.has(key))) {
    throw badFile(`the .npy header is not a dict with exactly the keys ${KEYS.join(", ")}`);
  }
  const [descr, fortranOrder, sizes] = KEYS.map((key) => entries.get(key) ?? null);
  if (typeof fortranOrder !== "boolean") throw badFile("fortran_order in the .npy header is neither True nor False");
  const descriptor = parseDescriptor(descr);
  const shape = parseShape(sizes);
  // An empty array takes no bytes, so this is all that holds its other sizes.
  const isTooLarge = shape.includes(0)
    ? !Number.isSafeInteger(sizeOf(shape.filter(Boolean)))
    : descriptor.itemBytes === 0 && sizeOf(shape) > MAX_EMPTY_STRINGS;
  if (isTooLarge) {
    throw new IndexingError("limit", `the shape ${formatShape(shape)} in the .npy header is too large`);
  }
  const strides = fortranOrder ? denseStrides(shape.toReversed()).reverse() : denseStrides(shape);
  return {
    ...descriptor,
    shape,
    strides,
    dataStart,
    dataBytes: sizeOf(shape) * descriptor.itemBytes,
  };
}

function* take(count: number): Reading<Uint8Array> {
  const bytes = new Uint8Array(count);
  if ((yield bytes) < count) throw badFile("the file is cut short: it ends inside its .npy header");
  return bytes;
}

function* readMagic(): Reading<void> {
  const bytes = new Uint8Array(MAGIC.length);
  const count = yield bytes;
  if (count === 0) throw badFile("the file is empty");
  if (startsWith(bytes, MAGIC.slice(0, count))) return;
  throw badFile("not in NumPy's .npy format", recognize(bytes) ?? "it does not start with \\x93NUMPY");
}

/** Reads the header of version 1, 2 or 3, and not a byte more. */
export function* readHeader(): Reading<Header> {
  yield* readMagic();
  const [major, minor] = yield* take(2);
  if (major < 1 || major > 3 || minor !== 0) {
    throw badFile(`.npy version ${major}.${minor} is unknown`, "versions 1.0, 2.0 and 3.0 are read");
  }
  const lengthBytes = yield* take(major === 1 ? 2 : 4);
  const length = lengthBytes.reduceRight((sum, byte) => sum * 256 + byte, 0);
  if (length > MAX_HEADER_BYTES) {
    throw new IndexingError("limit", `the .npy header claims ${length} bytes, past the limit of 1 MiB`);
  }
  // Before version 3 the text is Latin-1, but only the field names of structured arrays go beyond ASCII.
  const text = new TextDecoder().decode(yield* take(length));
  return parseHeader(text, MAGIC.length + 2 + lengthBytes.length + length);
}

/** Refuses a header that claims more than the `available` bytes after it. Like NumPy, it allows further bytes. */
export function checkDataBytes({ dtype, shape, dataBytes }: Header, available: number): void {
  if (dataBytes <= available) return;
  throw badFile(
    `the file is cut short: its header claims ${dtype}${formatShape(shape)}, which takes ${dataBytes} bytes, ` +
      `but only ${available} follow`,
  );
}

/** The header for elements in C order, byte for byte as NumPy writes it. Any shape fits version 1. */
export function encodeHeader(descr: string, shape: readonly number[]): Uint8Array {
  const tuple = `(${shape.join(", ")}${shape.length === 1 ? "," : ""})`;
  const dict = `{'descr': '${descr}', 'fortran_order': False, 'shape': ${tuple}, }`;
  const leadBytes = MAGIC.length + 4;
  const used = leadBytes + dict.length + (shape.length && GROWTH_DIGITS - String(shape[0]).length) + 1;
  const length = used + ALIGNMENT - (used % ALIGNMENT) - leadBytes;
  const text = `${MAGIC}${String.fromCharCode(1, 0, length & 255, length >> 8)}${dict.padEnd(length - 1)}\n`;
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}
