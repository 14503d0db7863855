/** `.npz`: a zip archive with a `.npy` file for each name. */
import { describeValue, IndexingError } from "../../runtime/errors/error.js";
import { checkOptions } from "../../runtime/call/options.js";
import { tensor } from "../api/create.js";
import type { TensorLike } from "../api/types.js";
import type { Member, Members } from "./archive.js";
import type { Reading, Seeking } from "./bytes.js";
import { badFile, named, naming, quoted } from "./errors.js";
import { encodePieces, readArray } from "./npy/data.js";
import { checkDataBytes, readHeader, type Header } from "./npy/header.js";
import { readDirectory, type Entry } from "./zip/directory.js";
import { locate, readMember } from "./zip/member.js";
import { FULL_16 } from "./zip/records.js";
import { zipPieces, type Member as ZipMember } from "./zip/write.js";

const SUFFIX = ".npy";

/** What `np.savez` calls an array that has no name. */
export const UNNAMED = "arr_0";

export interface NpzOptions {
  /** Deflates the arrays, as `np.savez_compressed` does. */
  readonly compressed?: boolean;
}

function* headerOf({ size }: Entry): Reading<Header> {
  const header = yield* readHeader();
  checkDataBytes(header, size - header.dataStart);
  return header;
}

/** Refuses a member that has fewer bytes than its header claims. A header that we cannot read claims nothing. */
function* checkLength({ size }: Entry): Reading<void> {
  let header: Header;
  try {
    header = yield* readHeader();
  } catch {
    return;
  }
  checkDataBytes(header, size - header.dataStart);
}

function memberAt(entry: Entry): Member {
  function* within<T>(reading: Reading<T>, verify: boolean): Seeking<T> {
    try {
      return yield* readMember(entry, reading, verify);
    } catch (error) {
      throw named(quoted(entry.name, 200), error);
    }
  }
  return {
    // It reads no more than it has to, so the checksum is not verified.
    header: () => within(headerOf(entry), false),
    array: () => within(readArray(entry.size), true),
    verify: () => within(checkLength(entry), true),
  };
}

/** Of two members with one name the last counts, as in NumPy. The folder is where macOS puts files' attributes. */
export function* readNpz(size: number): Seeking<Members> {
  const entries = yield* readDirectory(size);
  const arrays: Entry[] = [];
  for (const entry of entries) {
    if (entry.name.endsWith(SUFFIX) && !entry.name.startsWith("__MACOSX/")) arrays.push(entry);
    // An array whose name is damaged must not pass for another kind of file.
    else yield* locate(entry);
  }
  if (arrays.length === 0 && entries.length > 0) throw badFile("the zip archive holds no .npy file");
  return new Map(arrays.map((entry) => [entry.name.slice(0, -SUFFIX.length), memberAt(entry)]));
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

function memberOf(name: string, value: unknown): ZipMember {
  const bytes = new TextEncoder().encode(name + SUFFIX);
  if (/[\0\p{Cs}]/u.test(name)) throw new IndexingError("value", "a name cannot hold NUL or half a surrogate pair");
  if (bytes.length > FULL_16) throw new IndexingError("limit", `a name has at most ${FULL_16 - SUFFIX.length} bytes`);
  return { name: bytes, pieces: encodePieces(tensor(value as TensorLike)) };
}

/** A whole archive. Every name and array is checked before the first piece; the pieces may share the arrays' memory. */
export function archivePieces(
  arrays: readonly (readonly [string, unknown])[],
  compressed: boolean,
): Iterable<Uint8Array> {
  const members = arrays.map(([name, value]) => naming(quoted(name), () => memberOf(name, value)));
  return zipPieces(members, compressed);
}
