/** The JSON of Zarr's metadata, and checked access to its fields. */
import type { IndexingError } from "../../../runtime/errors/error.js";
import { checkIntegers } from "../../../runtime/array/wrap.js";
import { badFile, quoted } from "../errors.js";
import { parseJson, type Json } from "../json/parse.js";

export type Fields = Readonly<Record<string, Json | undefined>>;

/** A data type, a chunk grid, a key encoding or a codec, as version 3 writes them. */
export interface Named {
  readonly name: string;
  readonly configuration: Fields;
}

export interface Parsed {
  readonly value: Json;
  /** Whether integers past 2^53 have been rounded. */
  readonly isRounded: boolean;
}

/** Attributes may hold anything, so JSON that is past the limits of `parseJson` is left to the host's parser. */
export function parseBytes(bytes: Uint8Array): Parsed {
  const text = new TextDecoder().decode(bytes);
  try {
    return { value: parseJson(text), isRounded: false };
  } catch (error) {
    try {
      return { value: JSON.parse(text) as Json, isRounded: true };
    } catch {
      throw error;
    }
  }
}

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** A value, short, for a message. */
export function shown(value: Json): string {
  if (typeof value === "string") return quoted(value);
  if (Array.isArray(value)) return `[${value.slice(0, 8).map(shown).join(", ")}${value.length > 8 ? ", …" : ""}]`;
  return typeof value === "object" && value !== null ? "{…}" : String(value);
}

export function badField(what: string, value: Json | undefined): IndexingError {
  return badFile(value === undefined ? `the metadata lacks ${what}` : `${what} cannot be ${shown(value)}`);
}

/** One of `choices`. A field that is missing or null stands for the first. */
export function choiceOf<T extends string>(what: string, value: Json | undefined, choices: readonly T[]): T {
  const choice = choices.find((known) => known === (value ?? choices[0]));
  if (choice === undefined) throw badField(what, value);
  return choice;
}

export function sizesOf(what: string, value: Json | undefined, least: number): number[] {
  const isSize = (size: Json): boolean => typeof size === "bigint" || Number.isInteger(size);
  if (!Array.isArray(value) || !value.every((size) => isSize(size) && Number(size) >= least))
    throw badField(what, value);
  return checkIntegers(what, value);
}

/** A field that is missing or null is an empty list. */
export function listOf(what: string, value: Json | undefined): Json[] {
  const list = value ?? [];
  if (!Array.isArray(list)) throw badField(what, value);
  return list;
}

/** A bare name stands for one with no configuration. */
export function namedOf(what: string, value: Json | undefined): Named {
  const fields: Fields = isFields(value) ? value : { name: value };
  const configuration = fields.configuration ?? {};
  if (typeof fields.name !== "string" || !isFields(configuration)) throw badField(what, value);
  return { name: fields.name, configuration };
}

export function codecsOf(what: string, value: Json | undefined): Named[] {
  if (!Array.isArray(value)) throw badField(what, value);
  return value.map((codec) => namedOf("a codec", codec));
}
