/** The operands that an expression needs, and the value of each one's text. */
import { sizeOf } from "../../runtime/array/layout.js";
import { SITES } from "../../src/engine/sites.js";
import { parseType } from "../../src/api/type-text.js";
import { counting } from "../../src/cli/counting.js";
import { readJson, type Operand } from "../../src/io/json/read.js";
import { decodeNpy } from "../../src/io/npy.js";
import { findGlobal } from "../../src/lower/functions/names.js";
import { keyOf, usesOf } from "../../src/lower/uses.js";
import { isProgram, parseScript } from "../../src/parser/parse.js";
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

/** The indexed one is first. */
function subscriptNames(source: string): string[] {
  const { recipe } = SITES.numpy.ofText(source);
  const used = recipe.operands.map(keyOf);
  let root = recipe.root?.name ?? "a";
  while (!recipe.root && used.includes(root)) root += "_";
  return [...new Set([root, ...used])];
}

/** A name of the language, such as `np` or `max`, is an operand only if it has been given a text. */
function programNames({ source, operands }: Question): string[] {
  return usesOf(parseScript([source]).statements)
    .operands.filter((node) => operands.has(keyOf(node)) || !findGlobal(node, keyOf(node)))
    .map(keyOf);
}

/** A name that is new gets a text to start from. */
export function operandTexts(question: Question): Map<string, string> {
  const { source, operands } = question;
  const names = isProgram(source) ? programNames(question) : subscriptNames(source);
  if (names.length > MAX_OPERANDS) throw new Error(`the playground takes at most ${MAX_OPERANDS} operands`);
  return new Map(names.map((name, k) => [name, operands.get(name) ?? (k === 0 ? "int32[4,8]" : "[2, 0]")]));
}

/** Why nothing can run, if an operand is only a type. */
export function unfilledOf(operands: ReadonlyMap<string, Resolved>): string | undefined {
  for (const [name, { value, remark }] of operands) if (typeof value === "string") return `${name} ${remark}`;
  return undefined;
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
