/** The bytes of one array, in the format that a path's extension names. */
import { IndexingError } from "../../../runtime/errors/error.js";
import type { View } from "../../../runtime/array/layout.js";
import { naming } from "../errors.js";
import { encodeJson } from "../json/write.js";
import { encodePieces } from "../npy/data.js";
import { archivePieces, UNNAMED } from "../npz.js";
import { encodeTable } from "../table/write.js";
import { extensionOf, locationOf, type Extension } from "./formats.js";

type Encoder = (array: View, compressed?: boolean) => Iterable<Uint8Array>;

/** The formats that are missing here are only read. */
const ENCODERS: Readonly<Partial<Record<Extension, Encoder>>> = {
  npy: encodePieces,
  npz: (array, compressed = false) => archivePieces([[UNNAMED, array]], compressed),
  json: (array) => encodeJson(array),
  csv: (array) => encodeTable(array, ","),
  tsv: (array) => encodeTable(array, "\t"),
  txt: (array) => encodeTable(array, " "),
};

/** `.npy` if the extension names no format. One that is only read is refused here, before there is an array. */
export function encoderOf(path: string): Encoder {
  const refusal = (why: string, fix: string): Error => new IndexingError("value", `${path}: ${why}`, undefined, fix);
  if (locationOf(path).member !== undefined) throw refusal("an archive is written whole", "leave out the :name");
  if (/\.(?:csv|tsv|txt)\.(?:gz|bz2|xz|zst|zip)$/i.test(path)) throw refusal("a table is not compressed", "use .npz");
  const extension = extensionOf(path) ?? "npy";
  const encode = ENCODERS[extension];
  if (!encode)
    throw refusal(`.${extension} is read, but not written`, `use one of .${Object.keys(ENCODERS).join(", .")}`);
  return (array, compressed) => naming(path, () => encode(array, compressed));
}
