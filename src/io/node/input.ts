/** A file or a pipe to read from. */
import { open, type FileHandle } from "node:fs/promises";
import { cutShort, joinPieces, seekBytes, type Reading, type Seeking } from "../bytes.js";
import { fileError } from "./errors.js";

/** The size of a pipe's buffer. */
const CHUNK_BYTES = 1 << 16;

/** Where bytes come from. At the end, both ways give none. */
interface Source {
  /** Some of the next bytes. */
  next(): Promise<Uint8Array>;
  /** Of a regular file: its size, and a way to read with no copy in between. */
  readonly file?: { readonly size: number; readInto(buffer: Uint8Array, position?: number): Promise<number> };
}

/** Reads until the buffer is full or nothing more comes, and gives the count. */
export async function fillBy(
  buffer: Uint8Array,
  read: (rest: Uint8Array, at: number) => Promise<number>,
): Promise<number> {
  let filled = 0;
  for (let count = 1; count > 0 && filled < buffer.length; filled += count) {
    count = await read(buffer.subarray(filled), filled);
  }
  return filled;
}

export type ReadAt = (buffer: Uint8Array, position: number) => Promise<number>;

/** Serves small reads from one larger one, as each member of an archive takes several. */
function windowed(readAt: ReadAt): ReadAt {
  const window = new Uint8Array(CHUNK_BYTES);
  let [start, end] = [0, 0];
  return async (buffer, position) => {
    if (buffer.length >= window.length) return readAt(buffer, position);
    if (position < start || position + buffer.length > end) {
      [start, end] = [position, position + (await readAt(window, position))];
    }
    const piece = window.subarray(position - start, Math.min(position + buffer.length, end) - start);
    buffer.set(piece);
    return piece.length;
  };
}

export class Input {
  /** The chunks that have been fetched and not yet handed on, and how many bytes they hold. */
  private readonly ahead: Uint8Array[] = [];
  private bytesAhead = 0;
  private position = 0;

  constructor(private readonly source: Source) {}

  private async fetchAhead(count: number): Promise<void> {
    while (this.bytesAhead < count) {
      const chunk = await this.source.next();
      if (chunk.length === 0) return;
      this.ahead.push(chunk);
      this.bytesAhead += chunk.length;
    }
  }

  /** How many bytes are left. A pipe has to be read to know, so there the count stops at about `enough`. */
  async available(enough: number): Promise<number> {
    if (this.source.file) return this.source.file.size - this.position;
    await this.fetchAhead(enough);
    return this.bytesAhead;
  }

  /** At least the next `count` bytes, or all that are left. They are still there to be read. */
  async peek(count: number): Promise<Uint8Array> {
    await this.fetchAhead(count);
    return joinPieces(this.ahead);
  }

  private async readSome(buffer: Uint8Array): Promise<number> {
    if (this.source.file && this.bytesAhead === 0) return this.source.file.readInto(buffer);
    await this.fetchAhead(1);
    const chunk = this.ahead.shift() ?? new Uint8Array();
    const count = Math.min(chunk.length, buffer.length);
    buffer.set(chunk.subarray(0, count));
    if (count < chunk.length) this.ahead.unshift(chunk.subarray(count));
    this.bytesAhead -= count;
    return count;
  }

  private async fill(buffer: Uint8Array): Promise<number> {
    const filled = await fillBy(buffer, (rest) => this.readSome(rest));
    this.position += filled;
    return filled;
  }

  /** Runs a reader on the next bytes. */
  async read<T>(reading: Reading<T>): Promise<T> {
    let step = reading.next();
    while (!step.done) step = reading.next(await this.fill(step.value));
    return step.value;
  }

  /** Runs a seeking reader on the whole input, of which nothing has been read. A pipe is held in memory for it. */
  async seek<T>(start: (size: number) => Seeking<T>): Promise<T> {
    const { file } = this.source;
    if (!file) {
      const bytes = await this.peek(Infinity);
      return seekBytes(start(bytes.length), bytes);
    }
    const seeking = start(file.size);
    const readAt = windowed((buffer, position) => fillBy(buffer, (rest, at) => file.readInto(rest, position + at)));
    let step = seeking.next();
    while (!step.done) {
      const { buffer, position } = step.value;
      const filled = await readAt(buffer, position);
      step = filled < buffer.length ? seeking.throw(cutShort()) : seeking.next();
    }
    return step.value;
  }
}

async function handleSource(handle: FileHandle): Promise<Source> {
  const stats = await handle.stat();
  const scratch = new Uint8Array(CHUNK_BYTES);
  const readInto = async (buffer: Uint8Array, position?: number): Promise<number> =>
    (await handle.read(buffer, 0, buffer.length, position ?? null)).bytesRead;
  const next = async (): Promise<Uint8Array> => scratch.slice(0, await readInto(scratch));
  return stats.isFile() ? { next, file: { size: stats.size, readInto } } : { next };
}

/** Lends `use` the file at `path`. Whatever goes wrong is reported with the path. */
export async function withFile<T>(path: string, use: (input: Input) => Promise<T>): Promise<T> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(path);
    return await use(new Input(await handleSource(handle)));
  } catch (error) {
    throw fileError("read", path, error);
  } finally {
    await handle?.close();
  }
}

/** The same for a stream, which is closed afterwards. */
export async function withStream<T>(
  name: string,
  stream: AsyncIterable<Uint8Array>,
  use: (input: Input) => Promise<T>,
): Promise<T> {
  const chunks = stream[Symbol.asyncIterator]();
  const next = async (): Promise<Uint8Array> => {
    const step = await chunks.next();
    return step.done ? new Uint8Array() : step.value;
  };
  try {
    return await use(new Input({ next }));
  } catch (error) {
    throw fileError("read", name, error);
  } finally {
    await chunks.return?.();
  }
}
