/** Elements of a fixed size, between stored bytes and storage. The input is never changed, as a store may own it. */
import { DTYPES, type Storage } from "../../../runtime/array/dtypes.js";
import { badFile } from "../errors.js";
import { swapBytes } from "../npy/byte-order.js";
import { decodeStrings } from "../npy/strings.js";
import type { DataType } from "./data-types.js";

export function viewBytes({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** The same elements, aligned and in the host's byte order. */
function inHostOrder(bytes: Uint8Array, { swapped, unitBytes }: DataType): Uint8Array {
  const swaps = swapped && unitBytes > 1;
  const own = swaps || bytes.byteOffset % unitBytes !== 0 ? new Uint8Array(bytes) : viewBytes(bytes);
  if (swaps) swapBytes(own, unitBytes);
  return own;
}

export function fromBytes(stored: Uint8Array, type: DataType): Storage {
  const { dtype, itemBytes, unitBytes } = type;
  const count = stored.length / itemBytes;
  if (!Number.isInteger(count))
    throw badFile(`its ${stored.length} bytes are no whole number of ${type.name} elements`);
  const bytes = inHostOrder(stored, type);
  const { buffer, byteOffset, length } = bytes;
  if (dtype === "object") {
    return decodeStrings(unitBytes === 1 ? bytes : new Uint32Array(buffer, byteOffset, length / 4), count);
  }
  // NumPy takes any byte but 0 for true.
  if (dtype === "bool" && bytes.some((byte) => byte > 1)) return bytes.map(Math.sign);
  return new DTYPES[dtype].Storage(buffer, byteOffset, length / unitBytes);
}

/** For numbers only. */
export function toBytes(data: Storage, type: DataType): Uint8Array {
  return inHostOrder(viewBytes(data as ArrayBufferView), type);
}

/** Byte strings by the rule for `.npy` files: UTF-8 if all are valid so, else Latin-1, which loses no byte. */
export function decodeByteStrings(items: readonly Uint8Array[]): string[] {
  const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  try {
    return items.map((bytes) => utf8.decode(bytes));
  } catch {
    return items.map((bytes) => bytes.reduce((text, byte) => text + String.fromCharCode(byte), ""));
  }
}

export function checkCount(data: Storage, type: DataType, expected: number): Storage {
  const count = data.length / DTYPES[type.dtype].lanes;
  if (count !== expected) throw badFile(`it has ${count} elements, not ${expected}`);
  return data;
}
