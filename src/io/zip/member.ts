/** The bytes of one member, unpacked in pieces. */
import { Inflate } from "fflate";
import { bytesAt, type Reading, type Seeking } from "../bytes.js";
import { badFile, quoted } from "../errors.js";
import { crc32 } from "./crc.js";
import { decodeName, type Entry } from "./directory.js";
import { damaged, decode, FLAG, lengthOf, LOCAL, METHOD } from "./records.js";

/** At best, deflate spends two bits on a run of 258 bytes. */
const MAX_RATIO = 1032;

/** At most so much is inflated at a time, which may give `MAX_RATIO` times as much. */
const CHUNK_BYTES = 1 << 16;

/** A well-packed member goes in shorter chunks, which give about so much. More would not stay in the cache. */
const PIECE_BYTES = 1 << 20;

/** A stream that gives nothing for so many bytes has ended. The inflater would hoard whatever follows. */
const MAX_IDLE_BYTES = 1 << 20;

/** Fills a buffer with the next bytes. */
type Fill = (buffer: Uint8Array) => Seeking<void>;

function stored(position: number): Fill {
  return function* (buffer): Seeking<void> {
    yield { buffer, position };
    position += buffer.length;
  };
}

function deflated(position: number, { packedSize, size }: Entry): Fill {
  const end = position + packedSize;
  const chunkBytes = Math.min(CHUNK_BYTES, Math.ceil((PIECE_BYTES * (packedSize + 1)) / (size + 1)));
  let ready: Uint8Array = new Uint8Array();
  let total = 0;
  const inflater = new Inflate((bytes) => (ready = bytes));

  function* inflateMore(): Seeking<void> {
    for (let idle = 0; ready.length === 0; idle += chunkBytes) {
      if (position === end || idle >= MAX_IDLE_BYTES) throw damaged(`the member inflates to less than ${size} bytes`);
      const chunk = yield* bytesAt(position, Math.min(chunkBytes, end - position));
      position += chunk.length;
      try {
        inflater.push(chunk, position === end);
      } catch (error) {
        throw damaged(`the member cannot be inflated (${(error as Error).message})`);
      }
    }
    total += ready.length;
    if (total > size) throw damaged(`the member inflates to more than ${size} bytes`);
  }

  return function* (buffer): Seeking<void> {
    for (let at = 0; at < buffer.length;) {
      if (ready.length === 0) yield* inflateMore();
      const piece = ready.subarray(0, buffer.length - at);
      buffer.set(piece, at);
      ready = ready.subarray(piece.length);
      at += piece.length;
    }
  };
}

function checkEntry({ flags, method, size, packedSize }: Entry): void {
  if (flags & FLAG.encrypted) throw badFile("the member is encrypted");
  if (method !== METHOD.stored && method !== METHOD.deflated) {
    throw badFile(`the member is compressed by method ${method}`, "only stored and deflated members are read");
  }
  if (method === METHOD.stored ? size !== packedSize : size > packedSize * MAX_RATIO) {
    throw damaged(`the member claims ${size} bytes, which its ${packedSize} cannot give`);
  }
}

/** Where a member's bytes start. No checksum covers its name, so the name's two copies are compared. */
export function* locate({ name, offset }: Entry): Seeking<number> {
  const local = decode(LOCAL, yield* bytesAt(offset, lengthOf(LOCAL)));
  if (!local) throw damaged("a member is not where the directory says");
  const nameStart = offset + lengthOf(LOCAL);
  const ownName = decodeName(yield* bytesAt(nameStart, local.nameLength));
  if (ownName !== name) throw damaged(`the member ${quoted(ownName)} is listed as ${quoted(name)}`);
  return nameStart + local.nameLength + local.extraLength;
}

/** Runs a reader on a member. With `verify`, it reads on to the member's end and compares the checksum. */
export function* readMember<T>(entry: Entry, reading: Reading<T>, verify: boolean): Seeking<T> {
  checkEntry(entry);
  const start = yield* locate(entry);
  const fill = entry.method === METHOD.stored ? stored(start) : deflated(start, entry);
  let left = entry.size;
  let crc = 0;

  function* next(buffer: Uint8Array): Seeking<number> {
    const piece = buffer.subarray(0, left);
    yield* fill(piece);
    crc = crc32(crc, piece);
    left -= piece.length;
    return piece.length;
  }

  let step = reading.next();
  while (!step.done) step = reading.next(yield* next(step.value));
  if (!verify) return step.value;
  while (left > 0) yield* next(new Uint8Array(CHUNK_BYTES));
  if (crc !== entry.crc) throw damaged("the member's checksum is wrong");
  return step.value;
}
