/** The options that give a `StridedSlice` as a TensorFlow graph holds it. */
import { InvalidArgumentError, Option } from "commander";
import { snakeCase } from "../inspect/tensorflow.js";
import { MASK_NAMES, type MaskName } from "../lower/indexing/decode.js";

const INTEGER = /^([-+]?)(\d+|0b[01]+|0x[\da-f]+)$/i;

const LISTS = { begin: "where each entry starts", end: "where it stops", strides: "its step (default: 1)" };

const MASKS: Record<MaskName, string> = {
  beginMask: "the entries with no start",
  endMask: "those with no stop",
  ellipsisMask: "the one that is ...",
  newAxisMask: "those that are None",
  shrinkAxisMask: "those that are an integer",
};

export const SLICE_KEYS = ["begin", "end", "strides", ...MASK_NAMES] as const;

function parseInteger(text: string): bigint {
  const [, sign, digits] = INTEGER.exec(text.trim().replace("−", "-")) ?? [];
  if (!digits) throw new InvalidArgumentError(`Expected an integer such as -3, 0b101 or 0x1f, not "${text}".`);
  return sign === "-" ? -BigInt(digits) : BigInt(digits);
}

/** Commas or spaces part the entries, and brackets may enclose them. */
function parseList(text: string): bigint[] {
  const inner = text.replace(/^\s*(?:\[(.*)\]|\((.*)\))\s*$/s, "$1$2").trim();
  return inner === ""
    ? []
    : inner
        .replace(/\s*,$/, "")
        .split(/\s*,\s*|\s+/)
        .map(parseInteger);
}

export function sliceOptions(): Option[] {
  return [
    ...Object.entries(LISTS).map(([name, help]) => new Option(`--${name} <list>`, help).argParser(parseList)),
    ...MASK_NAMES.map((name) =>
      new Option(`--${snakeCase(name).replaceAll("_", "-")} <bits>`, MASKS[name]).argParser(parseInteger),
    ),
  ].map((option) => option.helpGroup("From a StridedSlice, in place of an expression:"));
}
