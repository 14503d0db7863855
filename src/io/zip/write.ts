/** A zip archive, in pieces. The same members give the same bytes: there is no time stamp. */
import { Deflate } from "fflate";
import { totalOf } from "../bytes.js";
import { crc32 } from "./crc.js";
import {
  CENTRAL,
  encode,
  END,
  END_64,
  FLAG,
  FULL_16,
  FULL_32,
  lengthOf,
  LOCAL,
  LOCATOR,
  METHOD,
  numberBytes,
  ZIP64_TAG,
} from "./records.js";

/** The version of the format that a reader needs. */
const VERSION = { plain: 20, zip64: 45 } as const;

/** Made on Unix, a regular file that anyone may read, on the format's first day: 1 January 1980. */
const ORIGIN = { madeBy: (3 << 8) | VERSION.zip64, external: 0o100644 * 2 ** 16, date: (1 << 5) | 1 } as const;

const CHUNK_BYTES = 1 << 16;

export interface Member {
  /** In UTF-8. */
  readonly name: Uint8Array;
  readonly pieces: readonly Uint8Array[];
}

function deflate(pieces: readonly Uint8Array[]): Uint8Array[] {
  const packed: Uint8Array[] = [];
  const deflater = new Deflate((bytes) => packed.push(bytes));
  for (const piece of pieces) {
    for (let at = 0; at < piece.length; at += CHUNK_BYTES) deflater.push(piece.subarray(at, at + CHUNK_BYTES));
  }
  deflater.push(new Uint8Array(), true);
  return packed;
}

function zip64Extra(values: readonly number[]): number[] {
  const body = values.flatMap((value) => numberBytes(value, 8));
  return [...numberBytes(ZIP64_TAG, 2), ...numberBytes(body.length, 2), ...body];
}

/** The two headers of a member at `offset`. If one of its numbers needs zip64, all of them use it. */
function headersOf({ name, pieces }: Member, method: number, packedSize: number, offset: number): Uint8Array[] {
  const size = totalOf(pieces);
  const isWide = Math.max(size, packedSize, offset) >= FULL_32;
  const fields = {
    ...ORIGIN,
    ...(isWide ? { size: FULL_32, packedSize: FULL_32, offset: FULL_32 } : { size, packedSize, offset }),
    version: isWide ? VERSION.zip64 : VERSION.plain,
    flags: FLAG.utf8,
    method,
    crc: pieces.reduce(crc32, 0),
    nameLength: name.length,
  };
  const header = (layout: typeof LOCAL, wide: readonly number[]): Uint8Array => {
    const extra = isWide ? zip64Extra(wide) : [];
    return Uint8Array.from([...encode(layout, { ...fields, extraLength: extra.length }), ...name, ...extra]);
  };
  return [header(LOCAL, [size, packedSize]), header(CENTRAL, [size, packedSize, offset])];
}

function endOf(count: number, start: number, length: number): Uint8Array {
  const fields = { count, countHere: count, start, length };
  const end = encode(END, fields);
  if (count < FULL_16 && start + length < FULL_32) return Uint8Array.from(end);
  // `rest` counts what follows the signature and itself.
  const wide = encode(END_64, { ...ORIGIN, ...fields, version: VERSION.zip64, rest: lengthOf(END_64) - 12 });
  return Uint8Array.from([...wide, ...encode(LOCATOR, { offset: start + length, disks: 1 }), ...end]);
}

export function* zipPieces(members: readonly Member[], compressed: boolean): Generator<Uint8Array> {
  const directory: Uint8Array[] = [];
  let offset = 0;
  for (const member of members) {
    const packed = compressed ? deflate(member.pieces) : member.pieces;
    const [local, central] = headersOf(member, compressed ? METHOD.deflated : METHOD.stored, totalOf(packed), offset);
    yield local;
    yield* packed;
    directory.push(central);
    offset += local.length + totalOf(packed);
  }
  yield* directory;
  yield endOf(members.length, offset, totalOf(directory));
}
