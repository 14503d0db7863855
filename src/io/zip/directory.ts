/** The list of members at the end of a zip archive. */
import { IndexingError } from "../../../runtime/errors/error.js";
import { bytesAt, type Seeking } from "../bytes.js";
import { badFile } from "../errors.js";
import { decodeStrings } from "../npy/strings.js";
import { recognize, SIGNATURE_BYTES, startsWith, ZIP_MAGIC } from "../signatures.js";
import {
  CENTRAL,
  damaged,
  decode,
  END,
  END_64,
  FULL_16,
  FULL_32,
  lengthOf,
  LOCATOR,
  readNumber,
  WIDE_FIELDS,
  ZIP64_TAG,
} from "./records.js";

/** Room for about a million members. */
const MAX_DIRECTORY_BYTES = 1 << 26;

export interface Entry {
  readonly name: string;
  readonly flags: number;
  readonly method: number;
  readonly crc: number;
  /** Its bytes when unpacked, and in the archive. */
  readonly size: number;
  readonly packedSize: number;
  /** Where its local header is. */
  readonly offset: number;
}

/** `recordAt` is where the record that says so stands. */
type Directory = Record<"disk" | "count" | "start" | "length" | "recordAt", number>;

function* checkMagic(size: number): Seeking<void> {
  if (size === 0) throw badFile("the file is empty");
  const start = yield* bytesAt(0, Math.min(size, SIGNATURE_BYTES));
  if (startsWith(start, ZIP_MAGIC.slice(0, size))) return;
  throw badFile("not in NumPy's .npz format", recognize(start) ?? "it is no zip archive");
}

function* findDirectory(size: number): Seeking<Directory> {
  const tailLength = Math.min(size, lengthOf(LOCATOR) + lengthOf(END) + FULL_16);
  const tail = yield* bytesAt(size - tailLength, tailLength);
  for (let at = tailLength - lengthOf(END); at >= 0; at--) {
    const end = decode(END, tail, at);
    if (!end || at + lengthOf(END) + end.commentLength > tailLength) continue;
    const locator = decode(LOCATOR, tail, at - lengthOf(LOCATOR));
    if (!locator) return { ...end, recordAt: size - tailLength + at };
    const wide = locator.offset < size && decode(END_64, yield* bytesAt(locator.offset, lengthOf(END_64)));
    if (!wide) throw damaged("its zip64 record is missing");
    return { ...wide, recordAt: locator.offset };
  }
  throw badFile("the file is cut short: the archive's directory is missing");
}

/** Replaces the fields that are full by their values in the zip64 extra field. */
function widen(fields: Record<(typeof WIDE_FIELDS)[number], number>, extra: Uint8Array): void {
  let at = 0;
  while (at < extra.length && readNumber(extra, at, 2) !== ZIP64_TAG) at += 4 + readNumber(extra, at + 2, 2);
  at += 4;
  for (const field of WIDE_FIELDS) {
    if (fields[field] !== FULL_32 || at + 8 > extra.length) continue;
    fields[field] = readNumber(extra, at, 8);
    at += 8;
  }
}

export function decodeName(bytes: Uint8Array): string {
  return decodeStrings(bytes, 1)[0] as string;
}

function parseEntries(bytes: Uint8Array): Entry[] {
  const entries: Entry[] = [];
  for (let at = 0; at < bytes.length;) {
    const fields = decode(CENTRAL, bytes, at);
    if (!fields) throw damaged("its directory cannot be read");
    at += lengthOf(CENTRAL);
    const name = decodeName(bytes.subarray(at, (at += fields.nameLength)));
    widen(fields, bytes.subarray(at, (at += fields.extraLength)));
    at += fields.commentLength;
    if (at > bytes.length) throw damaged("its directory ends inside an entry");
    entries.push({ ...fields, name });
  }
  return entries;
}

/** The members of an archive of `size` bytes. Together they claim no more packed bytes than it has. */
export function* readDirectory(size: number): Seeking<Entry[]> {
  yield* checkMagic(size);
  const { disk, count, start, length, recordAt } = yield* findDirectory(size);
  if (disk !== 0) throw badFile("the archive is one part of several");
  if (start + length !== recordAt) throw damaged("its directory is not where its last record says");
  if (length > MAX_DIRECTORY_BYTES) {
    throw new IndexingError("limit", `the archive's directory takes ${length} bytes, past the limit of 64 MiB`);
  }
  const entries = parseEntries(yield* bytesAt(start, length));
  // More is in order: without zip64 the count wraps around.
  if (entries.length < count) throw damaged(`its directory lists ${entries.length} of its ${count} members`);
  const total = entries.reduce((sum, entry) => sum + entry.packedSize, 0);
  if (total > start || entries.some((entry) => entry.offset + entry.packedSize > start)) {
    throw damaged("its members claim more bytes than it has");
  }
  return entries;
}
