/** The operands that an expression needs, and the value of each one's text. */
import { sizeOf } from "../../runtime/array/layout.js";
import { SITES } from "../../src/engine/sites.js";
import { parseType } from "../../src/api/type-text.js";
import { counting } from "../../src/cli/counting.js";
import { readJson, type Operand } from "../../src/io/json/read.js";
import { decodeNpy } from "../../src/io/npy.js";
import { keyOf } from "../../src/lower/uses.js";
import { FILE_PREFIX, MAX_OPERANDS, SAMPLE, type Question, type Upload } from "../messages.js";
import { decodeImage, sampleImage } from "./images.js";

/** The most elements of an array that is filled or computed. */
export const MAX_ELEMENTS = 2 ** 24;

const MAX_FILE_BYTES = 2 ** 28;

export interface Resolved {
  /** A string is a type that was not filled. */
  readonly value: Operand | string;
  /** Why it was not filled, or what was done to it. */
  readonly remark?: string;
  readonly isImage?: boolean;
}

/** By the id of the upload. */
const decoded = new Map<number, Resolved>();

/** The indexed one is first. A name that is new gets a text to start from. */
export function operandTexts({ source, operands }: Question): Map<string, string> {
  const { recipe } = SITES.numpy.ofText(source);
  const used = recipe.operands.map(keyOf);
  if (used.length >= MAX_OPERANDS) throw new Error(`the playground takes at most ${MAX_OPERANDS} operands`);
  let root = recipe.root?.name ?? "a";
  while (!recipe.root && used.includes(root)) root += "_";
  return new Map(
    [root, ...used].map((name) => [name, operands.get(name) ?? (name === root ? "int32[4,8]" : "[2, 0]")]),
  );
}

async function decode(file: File): Promise<Resolved> {
  if (file.size > MAX_FILE_BYTES) throw new Error(`the playground opens files of up to ${MAX_FILE_BYTES >> 20} MiB`);
  if (!/\.npy$/i.test(file.name)) return { ...(await decodeImage(file)), isImage: true };
  const value = decodeNpy(await file.arrayBuffer());
  return sizeOf(value.shape) > MAX_ELEMENTS ? unfilled(`${value.dtype}[${value.shape.join()}]`) : { value };
}

function unfilled(value: string): Resolved {
  return { value, remark: `has more than ${MAX_ELEMENTS.toLocaleString("en")} elements` };
}

async function open(text: string, uploads: ReadonlyMap<string, Upload>): Promise<Resolved> {
  const upload = uploads.get(text);
  if (!upload) throw new Error(`a link holds no files: choose ${text.slice(FILE_PREFIX.length)} again`);
  const resolved = decoded.get(upload.id) ?? (await decode(upload.file));
  // Only the last few are kept.
  if (decoded.size > 3) decoded.clear();
  decoded.set(upload.id, resolved);
  return resolved;
}

export async function resolve(text: string, uploads: ReadonlyMap<string, Upload>): Promise<Resolved> {
  if (text === SAMPLE) return { value: sampleImage(), isImage: true };
  if (text.startsWith(FILE_PREFIX)) return open(text, uploads);
  const type = parseType(text);
  if (!type && /^$|^\w+\[/.test(text)) throw new Error("write a type such as float32[4,6], or JSON such as [2, 0]");
  if (!type) return { value: readJson(text) };
  if (type.shape.includes(null)) return { value: text, remark: "has a size that is not known" };
  return sizeOf(type.shape as number[]) > MAX_ELEMENTS ? unfilled(text) : { value: counting(type) };
}
