/** The stager's kernels, compiled for a workspace's memory. */
import { leb128 } from "../codegen/wasm/opcodes.js";

/** A compiled kernel, which serves every workspace whose memory is shared alike. */
export interface Code {
  /** Workers keep their own instances by it. */
  readonly number: number;
  readonly bytes: Uint8Array;
  readonly module: WebAssembly.Module;
}

export const MAX_PAGES = 2 ** 16;

/** A module starts with 8 bytes of header and 8 of the kernel's type. Then comes the import, which ends in its limits. */
const IMPORT = 16;
const HAS_MAXIMUM_AND_IS_SHARED = 3;

/** A module has to say whether the memory that it imports is shared. Nothing else in a kernel depends on that. */
function forSharedMemory(bytes: Uint8Array): Uint8Array {
  const [limits, length] = [[HAS_MAXIMUM_AND_IS_SHARED, 1, ...leb128(MAX_PAGES)], bytes[IMPORT + 1]];
  const [end, added] = [IMPORT + 2 + length, limits.length - 2];
  const changed = new Uint8Array(bytes.length + added);
  changed.set(bytes.subarray(0, end));
  changed[IMPORT + 1] += added;
  changed.set(limits, end - 2);
  changed.set(bytes.subarray(end), end + added);
  return changed;
}

let count = 0;

/** Nothing if the host refuses the kernel. */
export function codeOf(given: Uint8Array, isShared: boolean): Code | undefined {
  const bytes = isShared ? forSharedMemory(given) : given;
  try {
    return { number: ++count | 0, bytes, module: new WebAssembly.Module(bytes as BufferSource) };
  } catch {
    return undefined;
  }
}
