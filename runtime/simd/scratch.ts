/** Instantiates the vector routines, at first use, over one scratch memory. */
import { settings } from "../call/settings.js";
import { PAGES } from "./areas.js";

export interface Scratch {
  readonly memory: WebAssembly.Memory;
  readonly buffer: ArrayBuffer;
  readonly bytes: Uint8Array;
  readonly words: Int32Array;
  readonly cells: DataView;
}

/** Set once any module has been instantiated. It never grows, and holds nothing between two calls of a routine. */
export let scratch: Scratch;

/** Each attempt under a Content Security Policy raises a report, so there is only one. */
let isForbidden = false;

function createScratch(): Scratch {
  const memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
  const { buffer } = memory;
  return { memory, buffer, bytes: new Uint8Array(buffer), words: new Int32Array(buffer), cells: new DataView(buffer) };
}

/** The exports of a module given in hex, or `null` where the host lacks or forbids SIMD, or is big-endian. */
export function instantiate<Routines>(hex: string): Routines | null {
  if (!settings.wasm || isForbidden) return null;
  try {
    const module = new WebAssembly.Module(new Uint8Array(hex.match(/../g)!.map((byte) => parseInt(byte, 16))));
    scratch ??= createScratch();
    scratch.words[0] = 1;
    if (scratch.bytes[0] !== 1) return null;
    return new WebAssembly.Instance(module, { scratch: { memory: scratch.memory } }).exports as Routines;
  } catch {
    isForbidden = true;
    return null;
  }
}
