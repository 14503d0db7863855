/** `.npz`: a zip archive with a `.npy` file for each name. */
import { describeValue, IndexingError } from "../../runtime/errors.js";
import { checkOptions } from "../../runtime/options.js";
import { tensor } from "../api/create.js";
import { Tensor } from "../api/tensor.js";
import type { TensorLike } from "../api/types.js";
import type { Reading, Seeking } from "./bytes.js";
import { badFile, named, quoted } from "./errors.js";
import { encodePieces, readData } from "./npy/data.js";
import { checkDataBytes, readHeader, type Header } from "./npy/header.js";
import { readDirectory, type Entry } from "./zip/directory.js";
import { locate, readMember } from "./zip/member.js";
import { FULL_16 } from "./zip/records.js";
import { zipPieces, type Member } from "./zip/write.js";

const SUFFIX = ".npy";

/** What `np.savez` calls an array that has no name. */
export const UNNAMED = "arr_0";

/** So many names are listed in a message. */
const MAX_LISTED = 50;

/** The arrays of an archive by name, not yet read. */
export type Members = ReadonlyMap<string, Entry>;

export interface NpzOptions {
  /** Deflates the arrays, as `np.savez_compressed` does. */
  readonly compressed?: boolean;
}

/** Of two members with one name the last counts, as in NumPy. The folder is where macOS puts files' attributes. */
export function* readMembers(size: number): Seeking<Members> {
  const entries = yield* readDirectory(size);
  const arrays: Entry[] = [];
  for (const entry of entries) {
    if (entry.name.endsWith(SUFFIX) && !entry.name.startsWith("__MACOSX/")) arrays.push(entry);
    // An array whose name is damaged must not pass for another kind of file.
    else yield* locate(entry);
  }
  if (arrays.length === 0 && entries.length > 0) throw badFile("the zip archive holds no .npy file");
  return new Map(arrays.map((entry) => [entry.name.slice(0, -SUFFIX.length), entry]));
}

function listOf(members: Members): string {
  const names = [...members.keys()].slice(0, MAX_LISTED).map((name) => quoted(name, 200));
  if (members.size > MAX_LISTED) names.push(`and ${members.size - MAX_LISTED} more`);
  return members.size === 0 ? "it has no members" : `its members are ${names.join(", ")}`;
}

/** The member of that name, which may end in `.npy` as in NumPy. With no name, the only one. */
export function findMember(members: Members, name: string | undefined): Entry {
  if (name === undefined && members.size === 1) return [...members.values()][0];
  if (name === undefined) throw badFile("name one array of the archive, as in file.npz:name", listOf(members));
  const entry = members.get(name) ?? (name.endsWith(SUFFIX) && members.get(name.slice(0, -SUFFIX.length)));
  if (!entry) throw badFile(`the archive has no member ${quoted(name, 200)}`, listOf(members));
  return entry;
}

function* within<T>(entry: Entry, reading: Reading<T>, verify: boolean): Seeking<T> {
  try {
    return yield* readMember(entry, reading, verify);
  } catch (error) {
    throw named(quoted(entry.name, 200), error);
  }
}

function* headerOf({ size }: Entry): Reading<Header> {
  const header = yield* readHeader();
  checkDataBytes(header, size - header.dataStart);
  return header;
}

function* arrayOf(entry: Entry): Reading<Tensor> {
  const header = yield* readHeader();
  const { data, dtype, shape, strides } = yield* readData(header, entry.size - header.dataStart);
  return new Tensor(data, dtype, shape, strides);
}

/** Reads no more than it has to, so the checksum is not verified. */
export function readMemberHeader(entry: Entry): Seeking<Header> {
  return within(entry, headerOf(entry), false);
}

export function readMemberArray(entry: Entry): Seeking<Tensor> {
  return within(entry, arrayOf(entry), true);
}

/** Each name becomes an own property, even `__proto__`. */
export function* readArchive(size: number): Seeking<Record<string, Tensor>> {
  const arrays: [string, Tensor][] = [];
  for (const [name, entry] of yield* readMembers(size)) arrays.push([name, yield* readMemberArray(entry)]);
  return Object.fromEntries(arrays);
}

/** Whether it is a plain object of names, and not the `{ data, shape }` of one array. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  if (prototype !== null && Object.getPrototypeOf(prototype) !== null) return false;
  const { data, shape } = value as Record<string, unknown>;
  return !(Array.isArray(shape) && (Array.isArray(data) || ArrayBuffer.isView(data)));
}

export function entriesOf(record: unknown): [string, unknown][] {
  if (isRecord(record)) return Object.entries(record);
  throw new IndexingError(
    "value",
    `expected a plain object of names, such as { weights }, but got ${describeValue(record)}`,
  );
}

export function isCompressed(options: NpzOptions | undefined): boolean {
  checkOptions(options, ["compressed"]);
  const { compressed = false } = options ?? {};
  if (typeof compressed === "boolean") return compressed;
  throw new IndexingError("value", `compressed is true or false, not ${describeValue(compressed)}`);
}

function memberOf([name, value]: readonly [string, unknown]): Member {
  try {
    const bytes = new TextEncoder().encode(name + SUFFIX);
    if (/[\0\p{Cs}]/u.test(name)) throw new IndexingError("value", "a name cannot hold NUL or half a surrogate pair");
    if (bytes.length > FULL_16) throw new IndexingError("limit", `a name has at most ${FULL_16 - SUFFIX.length} bytes`);
    return { name: bytes, pieces: encodePieces(tensor(value as TensorLike)) };
  } catch (error) {
    throw named(quoted(name), error);
  }
}

/** A whole archive. Every name and array is checked before the first piece; the pieces may share the arrays' memory. */
export function archivePieces(
  arrays: readonly (readonly [string, unknown])[],
  compressed: boolean,
): Iterable<Uint8Array> {
  return zipPieces(arrays.map(memberOf), compressed);
}
