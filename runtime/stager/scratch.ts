/** The one WebAssembly memory that all staged kernels share, and how a kernel is put to work on it. */
import { settings } from "../call/settings.js";

/** Takes the address of its parameters. It gives how many true elements of a mask it met, or whether a check failed. */
export type TileKernel = (parameters: number) => number;

export interface Scratch {
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly cells: DataView;
}

/**
 * The memory starts with the swizzles that compact a vector: for lanes of 1, 2, 4 and 8 bytes, and for each choice
 * among at most 8 lanes, 16 bytes that move the chosen ones to the front.
 */
export function compactionTable(width: number): number {
  return 4096 * Math.log2(width);
}

/** Where a kernel's parameters are put. Its windows follow them. */
export const PARAMETERS = 4 * 4096;

export const PAGE = 2 ** 16;

let memory: WebAssembly.Memory | undefined;
let scratch: Scratch | undefined;

/** Each attempt under a Content Security Policy raises a report, so there is only one. */
let isForbidden = false;

/** A memory that kernels can work on. */
export function newMemory(limits: WebAssembly.MemoryDescriptor): WebAssembly.Memory {
  const made = new WebAssembly.Memory(limits);
  const bytes = new Uint8Array(made.buffer);
  for (const width of [1, 2, 4, 8]) {
    for (let chosen = 0; chosen < 256; chosen++) {
      let next = compactionTable(width) + 16 * chosen;
      for (let byte = 0; byte < 16; byte++) if ((chosen >> (byte / width)) & 1) bytes[next++] = byte;
    }
  }
  return made;
}

/** The memory with at least so many bytes, unless the host refuses them. It holds nothing from one job to the next. */
export function scratchOf(bytes: number): Scratch | undefined {
  if (scratch && scratch.bytes.length >= bytes) return scratch;
  const own = memory as WebAssembly.Memory;
  try {
    own.grow(Math.max(0, Math.ceil((bytes - own.buffer.byteLength) / PAGE)));
  } catch {
    return undefined;
  }
  const { buffer } = own;
  return (scratch = { bytes: new Uint8Array(buffer), words: new Int32Array(buffer), cells: new DataView(buffer) });
}

/** Whether kernels may be tried. WebAssembly is little-endian, so the host's arrays have to be too. */
export function hasWebAssembly(): boolean {
  return settings.wasm && !isForbidden && typeof WebAssembly === "object" && IS_LITTLE_ENDIAN;
}

const IS_LITTLE_ENDIAN = /* @__PURE__ */ ((): boolean => new Uint8Array(Uint16Array.of(1).buffer)[0] === 1)();

/** The kernel in these bytes, or nothing where the host lacks or forbids WebAssembly with vectors. */
export function instantiate(bytes: Uint8Array): TileKernel | undefined {
  try {
    const module = new WebAssembly.Module(bytes as BufferSource);
    memory ??= newMemory({ initial: 1 });
    return new WebAssembly.Instance(module, { ndidx: { memory } }).exports.kernel as TileKernel;
  } catch {
    isForbidden = true;
    return undefined;
  }
}
