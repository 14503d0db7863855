/** `ndidx/npy`: NumPy's file formats, on bytes in memory, for any JavaScript host. */
import type { View } from "../../runtime/array/layout.js";
import { tensor } from "../api/create.js";
import { asTensor, type Tensor } from "../api/tensor.js";
import type { TensorLike } from "../api/types.js";
import { readAll } from "./archive.js";
import { asBytes, joinPieces, readBytes, seekBytes } from "./bytes.js";
import { encodePieces, readArray } from "./npy/data.js";
import { archivePieces, entriesOf, isCompressed, readNpz, type NpzOptions } from "./npz.js";

/** The array in the bytes of a `.npy` file. It shares no memory with them. Strings give the dtype `object`. */
export function decodeNpy(bytes: ArrayBufferView | ArrayBufferLike): Tensor {
  const file = asBytes(bytes);
  return asTensor(readBytes(readArray(file.length), file));
}

/** The bytes of a `.npy` file, in C order. An `object` tensor has to hold strings, which are saved as Unicode. */
export function encodeNpy(t: View): Uint8Array<ArrayBuffer> {
  return joinPieces(encodePieces(tensor(t)));
}

/** The arrays in the bytes of an `.npz` file, by name. Their checksums are verified. One of a dtype that we lack throws when it is touched. */
export function decodeNpz(bytes: ArrayBufferView | ArrayBufferLike): Record<string, Tensor> {
  const file = asBytes(bytes);
  return seekBytes(readAll(seekBytes(readNpz(file.length), file)), file);
}

/** The bytes of an `.npz` file with an array for each key. */
export function encodeNpz(record: Readonly<Record<string, TensorLike>>, options?: NpzOptions): Uint8Array<ArrayBuffer> {
  return joinPieces([...archivePieces(entriesOf(record), isCompressed(options))]);
}
