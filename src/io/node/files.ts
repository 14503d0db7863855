/** `load`, `save` and `restore`. */
import { describeValue, IndexingError } from "../../../runtime/errors.js";
import { formatShape, sameShape, sizeOf, type View } from "../../../runtime/layout.js";
import { checkOptions } from "../../../runtime/options.js";
import { tensor } from "../../api/create.js";
import type { Tensor } from "../../api/tensor.js";
import type { Input as Savable } from "../../api/types.js";
import type { Seeking } from "../bytes.js";
import { badFile, quoted } from "../errors.js";
import { encodeJson } from "../json/write.js";
import { encodePieces } from "../npy/data.js";
import {
  archivePieces,
  entriesOf,
  findMember,
  isCompressed,
  isRecord,
  readArchive,
  readMemberArray,
  readMemberHeader,
  readMembers,
  UNNAMED,
  type NpzOptions,
} from "../npz.js";
import { withFile } from "./input.js";
import { detectFormat, formatOfPath, readOperand } from "./read.js";
import { inTurn } from "./turns.js";
import { snapshot, snapshotAll, targetOf, type Restorable, type Target, type Typed } from "./values.js";
import { writeWhole } from "./write.js";

export interface RestoreOptions {
  /** Takes a saved array of another shape, if it has as many elements. */
  readonly reshape?: boolean;
}

export function checkPath(path: unknown): void {
  if (typeof path === "string" && path !== "" && !path.includes("\0")) return;
  throw new IndexingError("value", `expected a path, but got ${describeValue(path)}`);
}

/** The tensor in a `.npy` or JSON file, or the tensors of an `.npz` by name. */
export function load(path: `${string}.npz`): Promise<Record<string, Tensor>>;
export function load(path: `${string}.${"npy" | "json"}`): Promise<Tensor>;
export function load(path: string): Promise<Tensor | Record<string, Tensor>>;
export async function load(path: string): Promise<Tensor | Record<string, Tensor>> {
  checkPath(path);
  return withFile(path, async (input) => {
    if ((await detectFormat(input, path)) === "npz") return input.seek(readArchive);
    const operand = await readOperand(input, path);
    if (operand === null) throw badFile("it holds null, which is no array");
    return tensor(operand);
  });
}

/** One array, in the format that the extension names: `.npy` if it names none. */
export function filePieces(path: string, array: View, compressed: boolean = false): Iterable<Uint8Array> {
  const format = formatOfPath(path);
  if (format === "npz") return archivePieces([[UNNAMED, array]], compressed);
  return format === "json" ? encodeJson(array) : encodePieces(array);
}

/** Saves a tensor, or a record as `.npz`, with the values as they are at the call. An old file is replaced whole or not at all. */
export async function save(
  path: string,
  content: Savable | Readonly<Record<string, Savable>>,
  options?: NpzOptions,
): Promise<void> {
  checkPath(path);
  const compressed = isCompressed(options);
  const format = formatOfPath(path) ?? (isRecord(content) ? "npz" : "npy");
  if (format !== "npz" && (compressed || isRecord(content))) {
    const rule = compressed ? "cannot be compressed" : "holds one array, not a record";
    throw new IndexingError("value", `${path}: a .${format} file ${rule}`, undefined, "use .npz");
  }
  const pieces = isRecord(content)
    ? snapshotAll(entriesOf(content)).then((arrays) => archivePieces(arrays, compressed))
    : snapshot(content).then((array) => filePieces(path, array, compressed));
  return inTurn(path, pieces, (ready) => writeWhole(path, ready));
}

function checkFit(name: string, saved: Typed, target: Typed, reshape: boolean): void {
  const isSameSize = sizeOf(saved.shape) === sizeOf(target.shape);
  const fits = reshape ? isSameSize : sameShape(saved.shape, target.shape);
  if (fits && saved.dtype === target.dtype) return;
  const [from, to] = [saved, target].map(({ dtype, shape }) => dtype + formatShape(shape));
  const fix = !fits && isSameSize ? "{ reshape: true } allows another shape" : undefined;
  throw new IndexingError(
    fits ? "value" : "broadcast",
    `${quoted(name, 200)} is saved as ${from}, but the variable is ${to}`,
    undefined,
    fix,
  );
}

/** The value for each target. All headers are checked before any elements are read. */
function* readValues(size: number, targets: readonly [string, Target][], reshape: boolean): Seeking<Tensor[]> {
  const members = yield* readMembers(size);
  for (const [name, target] of targets)
    checkFit(name, yield* readMemberHeader(findMember(members, name)), target, reshape);
  const values: Tensor[] = [];
  for (const [name, { shape }] of targets) {
    const value = yield* readMemberArray(findMember(members, name));
    values.push(reshape ? value.reshape(shape) : value);
  }
  return values;
}

/** Fills each variable or tensor from the member of its key. If a name, shape, dtype or checksum is wrong, none changes. */
export async function restore(
  path: string,
  variablesByName: Readonly<Record<string, Restorable>>,
  options?: RestoreOptions,
): Promise<void> {
  checkPath(path);
  checkOptions(options, ["reshape"]);
  const targets = entriesOf(variablesByName).map(([name, value]): [string, Target] => [name, targetOf(name, value)]);
  const values = await withFile(path, (input) =>
    input.seek((size) => readValues(size, targets, options?.reshape ?? false)),
  );
  await Promise.all(targets.map(([, target], i) => target.assign(values[i])));
}
