/** The records of a zip archive, as tables of little-endian fields, for reading and writing alike. */
import { badFile } from "../errors.js";

export const METHOD = { stored: 0, deflated: 8 } as const;
export const FLAG = { encrypted: 1, utf8: 1 << 11 } as const;

/** A field of 16 or 32 bits that is all ones has its value in a zip64 record. */
export const FULL_16 = 0xffff;
export const FULL_32 = 0xffffffff;

/** The extra field that holds these, in this order, as far as they are full. */
export const ZIP64_TAG = 1;
export const WIDE_FIELDS = ["size", "packedSize", "offset"] as const;

export function damaged(cause: string): Error {
  return badFile(`the archive is damaged: ${cause}`);
}

/** Past 2^53 it rounds, but no file is as long. */
export function readNumber(bytes: Uint8Array, at: number, width: number): number {
  return bytes.subarray(at, at + width).reduceRight((sum, byte) => sum * 256 + byte, 0);
}

export function numberBytes(value: number, width: number): number[] {
  const bytes: number[] = [];
  for (let rest = value; bytes.length < width; rest = Math.floor(rest / 256)) bytes.push(rest % 256);
  return bytes;
}

export interface Layout<Field extends string> {
  readonly signature: number;
  /** In bytes, in the order of the file. */
  readonly widths: Readonly<Record<Field, number>>;
}

export function lengthOf({ widths }: Layout<string>): number {
  return Object.values(widths).reduce((sum, width) => sum + width, 4);
}

/** The record at `at`, if one of this kind is there, whole. */
export function decode<F extends string>(
  layout: Layout<F>,
  bytes: Uint8Array,
  at: number = 0,
): Record<F, number> | undefined {
  if (at < 0 || readNumber(bytes, at, 4) !== layout.signature || at + lengthOf(layout) > bytes.length) return undefined;
  const fields: Record<string, number> = {};
  at += 4;
  for (const [field, width] of Object.entries<number>(layout.widths)) {
    fields[field] = readNumber(bytes, at, width);
    at += width;
  }
  return fields;
}

/** A field that is left out is 0. One that is too large is full. */
export function encode<F extends string>(layout: Layout<F>, fields: Partial<Record<NoInfer<F>, number>>): number[] {
  const bytes = numberBytes(layout.signature, 4);
  for (const [field, width] of Object.entries<number>(layout.widths))
    bytes.push(...numberBytes(Math.min(fields[field as F] ?? 0, 256 ** width - 1), width));
  return bytes;
}

/** Stands before a member's bytes. */
export const LOCAL = {
  signature: 0x04034b50,
  widths: {
    version: 2,
    flags: 2,
    method: 2,
    time: 2,
    date: 2,
    crc: 4,
    packedSize: 4,
    size: 4,
    nameLength: 2,
    extraLength: 2,
  },
};

/** A member's entry in the directory. */
export const CENTRAL = {
  signature: 0x02014b50,
  widths: { madeBy: 2, ...LOCAL.widths, commentLength: 2, disk: 2, internal: 2, external: 4, offset: 4 },
};

export const END_64 = {
  signature: 0x06064b50,
  widths: { rest: 8, madeBy: 2, version: 2, disk: 4, firstDisk: 4, countHere: 8, count: 8, length: 8, start: 8 },
};

/** Stands right before `END`, and says where `END_64` is. */
export const LOCATOR = { signature: 0x07064b50, widths: { disk: 4, offset: 8, disks: 4 } };

/** Says where the directory is. Only a comment follows it. */
export const END = {
  signature: 0x06054b50,
  widths: { disk: 2, firstDisk: 2, countHere: 2, count: 2, length: 4, start: 4, commentLength: 2 },
};
