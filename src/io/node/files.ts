/** `load`, `save` and `restore`. */
import { describeValue, IndexingError } from "../../../runtime/errors/error.js";
import { formatShape, sameShape, sizeOf } from "../../../runtime/array/layout.js";
import { checkOptions } from "../../../runtime/call/options.js";
import { tensor } from "../../api/create.js";
import { asTensor, type Tensor } from "../../api/tensor.js";
import type { Input as Savable } from "../../api/types.js";
import type { Shaped } from "../../engine/site.js";
import { findMember, readAll, type Members } from "../archive.js";
import type { Seeking } from "../bytes.js";
import { badFile, quoted } from "../errors.js";
import { archivePieces, entriesOf, isCompressed, isRecord, type NpzOptions } from "../npz.js";
import { encoderOf } from "./encode.js";
import { detectFormat, extensionOf, locationOf } from "./formats.js";
import { withFile } from "./input.js";
import { isArchive, readOperand, withMembers } from "./read.js";
import { inTurn } from "./turns.js";
import { snapshot, snapshotAll, targetOf, type Restorable, type Target } from "./values.js";
import { writeWhole } from "./write.js";

export interface RestoreOptions {
  /** Takes a saved array of another shape, if it has as many elements. */
  readonly reshape?: boolean;
}

export function checkPath(path: unknown): void {
  if (typeof path === "string" && path !== "" && !path.includes("\0")) return;
  throw new IndexingError("value", `expected a path, but got ${describeValue(path)}`);
}

type ArchivePath = `${string}.${"npz" | "safetensors"}`;

/**
 * What a path that is not a literal may hold. It can be used as a tensor or as a record. Its members are spelt out, so
 * that the compiler still leaves a record where `instanceof Tensor` fails.
 */
export type Loaded = Pick<Tensor, keyof Tensor> & Record<string, Tensor>;

/** The tensor in a file, or the tensors of an archive by name. `archive:name` is one of those, and reads no other. */
export function load(path: ArchivePath): Promise<Record<string, Tensor>>;
export function load(
  path: `${string}.${"npy" | "json" | "csv" | "tsv" | "txt"}` | `${ArchivePath}:${string}`,
): Promise<Tensor>;
export function load(path: string): Promise<Loaded>;
export async function load(given: string): Promise<Tensor | Record<string, Tensor>> {
  checkPath(given);
  const { path, member } = locationOf(given);
  return withFile(path, async (input) => {
    const format = await detectFormat(input, path);
    if (isArchive(format) && member === undefined) return withMembers(input, format, (all) => readAll(all, path));
    const operand = await readOperand(input, path, member);
    if (operand === null) throw badFile("it holds null, which is no array");
    return tensor(operand);
  });
}

/** Saves a tensor, or a record as `.npz`, with the values as they are at the call. An old file is replaced whole or not at all. */
export async function save(
  path: string,
  content: Savable | Readonly<Record<string, Savable>>,
  options?: NpzOptions,
): Promise<void> {
  checkPath(path);
  const compressed = isCompressed(options);
  const encode = encoderOf(path);
  const format = extensionOf(path) ?? (isRecord(content) ? "npz" : "npy");
  if (format !== "npz" && (compressed || isRecord(content))) {
    const rule = compressed ? "cannot be compressed" : "holds one array, not a record";
    throw new IndexingError("value", `${path}: a .${format} file ${rule}`, undefined, "use .npz");
  }
  const pieces = isRecord(content)
    ? snapshotAll(entriesOf(content)).then((arrays) => archivePieces(arrays, compressed))
    : snapshot(content).then((array) => encode(array, compressed));
  return inTurn(path, pieces, (ready) => writeWhole(path, ready));
}

function checkFit(name: string, saved: Shaped, target: Shaped, reshape: boolean): void {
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
function* readValues(members: Members, targets: readonly [string, Target][], reshape: boolean): Seeking<Tensor[]> {
  for (const [name, target] of targets) checkFit(name, yield* findMember(members, name).header(), target, reshape);
  const values: Tensor[] = [];
  for (const [name, { shape }] of targets) {
    const value = asTensor(yield* findMember(members, name).array());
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
  const entries = entriesOf(variablesByName);
  const targets = entries.map(([name, value]): [string, Target] => [name, targetOf(name, value)]);
  const values = await withFile(path, async (input) =>
    withMembers(input, await detectFormat(input, path), (all) => readValues(all, targets, options?.reshape ?? false)),
  );
  // A tensor's scope or workspace may have ended meanwhile.
  for (const [name, value] of entries) targetOf(name, value);
  await Promise.all(targets.map(([, target], i) => target.assign(values[i])));
}
