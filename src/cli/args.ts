/** `--arg name=value`: its syntax, and whether the value is a file, a JSON literal or a type. */
import { existsSync } from "node:fs";
import { InvalidArgumentError, Option } from "commander";
import type { DType } from "../../runtime/array/dtypes.js";
import { IndexingError } from "../../runtime/errors/error.js";
import { parseType } from "../api/type-text.js";
import { Typed } from "../engine/given.js";
import { named } from "../io/errors.js";
import { readJson, type Operand } from "../io/json/read.js";
import { extensionOf, locationOf, type Location } from "../io/node/formats.js";
import { withFile, withStream, type Input } from "../io/node/input.js";
import { isZarrFolder, openZarrFolder } from "../io/node/zarr-folder.js";
import { asInPython, hasFloat } from "../io/untyped.js";
import type { BlockSource } from "../codegen/paged/source.js";
import { isStandard, type Streams } from "./streams.js";

/** The text of each value, by name. */
export type Args = ReadonlyMap<string, string>;

export interface ArrayType {
  readonly dtype: DType;
  readonly shape: readonly (number | null)[];
}

export type Arg =
  | ({ readonly kind: "file" } & Location)
  | { readonly kind: "literal"; readonly value: Operand }
  | { readonly kind: "type"; readonly type: ArrayType };

/** What a command makes of a file and of a type. */
export interface Resolver<T> {
  file(input: Input, path: string, member?: string): Promise<T>;
  type(type: ArrayType): T;
  /** Without this, a Zarr folder counts as its type. */
  blocks?(source: BlockSource, path: string): Promise<T>;
}

const NAME = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u;
const LITERAL = /^(?:[[{"]|(?:[-+]?\.?\d[\d.,eE+\- ]*|true|false|null|True|False|None|NaN|nan|-?Infinity|-?inf)$)/;
const MISSPELT_TYPE = /^\w+\[[\d?, ]*\]$/;

/** The name ends at the first `=`, so a path may have more of them. */
function addArg(text: string, earlier: Args = new Map()): Args {
  const split = text.indexOf("=");
  const [name, value] = [text.slice(0, split).trim(), text.slice(split + 1)];
  if (split < 0 || !NAME.test(name) || !value)
    throw new InvalidArgumentError("Expected name=value, such as a=data.npy.");
  if (earlier.has(name)) throw new InvalidArgumentError(`The name ${name} is given twice.`);
  return new Map(earlier).set(name, value);
}

export function argOption(): Option {
  return new Option(
    "-a, --arg <name=value>",
    'an operand, once for each name: a .npy, .json, .csv, .tsv or .txt file, file.npz:name, file.safetensors:name ("-" is standard input), a Zarr folder, a JSON literal, or a type such as float32[8,5,4]',
  ).argParser(addArg);
}

/** A literal or a type, if it looks like one. */
export function parseInline(text: string): Arg | undefined {
  if (LITERAL.test(text.trim())) return { kind: "literal", value: readJson(text) };
  const type = parseType(text);
  if (type) return { kind: "type", type };
  if (!MISSPELT_TYPE.test(text)) return undefined;
  throw new IndexingError("value", `${text} names no dtype`, undefined, "a type looks like float32[8,5,4] or int64[3]");
}

/** A known extension makes a file. So does anything that is neither a literal nor a type, such as a pipe's name. */
export function parseArg(text: string): Arg {
  const file: Arg = { kind: "file", ...locationOf(text) };
  if (file.member !== undefined || extensionOf(text)) return file;
  try {
    return parseInline(text) ?? file;
  } catch (error) {
    if (existsSync(text)) return file;
    throw error;
  }
}

function resolveArg<T>(name: string, text: string, streams: Streams, resolver: Resolver<T>): Promise<T> | T | Operand {
  let arg: Arg;
  try {
    arg = parseArg(text);
    if (arg.kind !== "file") return arg.kind === "type" ? resolver.type(arg.type) : arg.value;
  } catch (error) {
    throw named(`--arg ${name}`, error);
  }
  const { path, member } = arg;
  if (member === undefined && isZarrFolder(path)) {
    return openZarrFolder(path).then(
      (source) => resolver.blocks?.(source, path) ?? resolver.type({ dtype: source.dtype, shape: source.shape }),
    );
  }
  const use = (input: Input): Promise<T> => resolver.file(input, path, member);
  return isStandard(path, "stdin") ? withStream("standard input", streams.stdin, use) : withFile(path, use);
}

/** The operands by name. A value that is given twice is read once, as a pipe has to be. */
export async function resolveArgs<T>(
  args: Args | undefined,
  streams: Streams,
  resolver: Resolver<T>,
): Promise<Record<string, T | Operand>> {
  const byText = new Map<string, T | Operand>();
  const entries: [string, T | Operand][] = [];
  for (const [name, text] of args ?? []) {
    if (!byText.has(text)) byText.set(text, await resolveArg(name, text, streams, resolver));
    entries.push([name, byText.get(text) ?? null]);
  }
  return Object.fromEntries(entries);
}

/** The operands as a program takes them: there `2.0` is a float, and `[2]` an array of int64. */
export function forProgram(args: Args | undefined, operands: Record<string, unknown>): Record<string, unknown> {
  const typed = (value: unknown, text: string = ""): unknown =>
    Number(text) === value && hasFloat(text) ? new Typed({ kind: "float" }, value) : asInPython(value);
  return Object.fromEntries(Object.entries(operands).map(([name, value]) => [name, typed(value, args?.get(name))]));
}
