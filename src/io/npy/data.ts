/** The elements of a `.npy` file, in pieces, so that its size is bound only by what the host can allocate. */
import { allocate } from "../../../runtime/array/allocate.js";
import { DTYPES, type Storage, type TypedArray } from "../../../runtime/array/dtypes.js";
import { sizeOf, type View } from "../../../runtime/array/layout.js";
import { outsideScopes } from "../../../runtime/array/rooms.js";
import { Strided } from "../../../runtime/array/strided.js";
import { piecesOf, type Reading } from "../bytes.js";
import { swapBytes } from "./byte-order.js";
import { formatDescriptor } from "./descriptor.js";
import { checkDataBytes, encodeHeader, readHeader, type Header } from "./header.js";
import { decodeStrings, encodeStrings } from "./strings.js";

/** Turns whole elements of a file into those of storage, in place. */
export function toHostForm(bytes: Uint8Array, { dtype, swapped, unitBytes }: Header): void {
  if (swapped) swapBytes(bytes, unitBytes);
  // NumPy takes any byte but 0 for true.
  if (dtype === "bool") for (let i = 0; i < bytes.length; i++) if (bytes[i] > 1) bytes[i] = 1;
}

export function widenBfloat16(halves: Uint16Array): Float32Array {
  const words = allocate("uint32", halves.length);
  for (let k = 0; k < halves.length; k++) words[k] = halves[k] << 16;
  return new Float32Array(words.buffer, words.byteOffset, words.length);
}

function* fill<T extends TypedArray>(storage: T, header: Header): Reading<T> {
  let total = 0;
  for (const piece of piecesOf(storage)) {
    const count = yield piece;
    total += count;
    if (count < piece.length) checkDataBytes(header, total);
    toHostForm(piece, header);
  }
  return storage;
}

function* readStorage(header: Header): Reading<Storage> {
  const { dtype, shape, dataBytes, unitBytes } = header;
  if (header.isBfloat16) return widenBfloat16(yield* fill(allocate("uint16", sizeOf(shape)), header));
  if (dtype !== "object") return yield* fill(allocate(dtype, sizeOf(shape)), header);
  // A browser's `TextDecoder` refuses the shared memory of a workspace.
  const characters = outsideScopes(() => allocate(unitBytes === 1 ? "uint8" : "uint32", dataBytes / unitBytes));
  return decodeStrings(yield* fill(characters, header), sizeOf(shape));
}

/** Reads the elements from the `available` bytes after a header. Fortran order stays as it is, with its strides. */
export function* readData(header: Header, available: number): Reading<Strided> {
  checkDataBytes(header, available);
  return new Strided(yield* readStorage(header), header.dtype, header.shape, header.strides);
}

/** Reads a whole `.npy` file of `size` bytes. */
export function* readArray(size: number): Reading<Strided> {
  const header = yield* readHeader();
  return yield* readData(header, size - header.dataStart);
}

/** A whole `.npy` file, in C order. The pieces may share memory with the array. */
export function encodePieces({ data, dtype, shape, strides, offset }: View): Uint8Array[] {
  const elements = new Strided(data, dtype, shape, strides, offset).toTypedArray();
  const file = (itemBytes: number, body: TypedArray): Uint8Array[] => [
    encodeHeader(formatDescriptor(dtype, itemBytes), shape),
    ...piecesOf(body),
  ];
  if (!Array.isArray(elements)) return file(DTYPES[dtype].bytes, elements);
  const { codes, width } = encodeStrings(elements);
  return file(width * codes.BYTES_PER_ELEMENT, codes);
}
