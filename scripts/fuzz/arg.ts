/** Fuzzes `--arg name=value`: names, types, JSON literals, and files in a temporary folder. */
import { deepStrictEqual } from "node:assert/strict";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { InvalidArgumentError } from "commander";
import { DTYPES } from "../../runtime/array/dtypes.js";
import { IndexingError } from "../../runtime/errors/error.js";
import { sizeOf, type View } from "../../runtime/array/layout.js";
import { argOption, parseInline, resolveArgs, type Args, type ArrayType } from "../../src/cli/args.js";
import { counting } from "../../src/cli/counting.js";
import { encodeJson } from "../../src/io/json/write.js";
import { readOperand } from "../../src/io/node/read.js";
import { encodeNpz } from "../../src/io/npy.js";
import { Choices } from "../../spec/support/random.js";
import { damage } from "./damage.js";

const NAMES = ["a", "a", "größe", "__proto__", "constructor", " a ", "$"];
const DTYPE_NAMES = [...Object.keys(DTYPES), "flaot32", "toString"];
const HUGE = [2n ** 31n, 2n ** 53n + 1n, 2n ** 63n, -(2n ** 63n) - 1n, 2n ** 64n, 10n ** 400n].map(String);
const SIZES = ["0", "1", "2", "3", "?", "1_0", "-1", "", ...HUGE];
const NUMBERS = ["0", "1", "-1", "255", "-0.0", "0.5", "1e19", "1e-400", "NaN", "-inf", "true", "False", ...HUGE];
const OTHERS = ["null", '"NaN"', '"1"', '"\\ud800😀"', "{}", "[]", '{"re":1,"im":2}', `{"re":${HUGE[1]}}`];
const TOKENS = [...'[]{},:="\\?-.e_ \n\ufeff\ud800', "😀", ".npz:", ".json", '"__proto__":', ...NUMBERS, ...OTHERS];
const FILE_NAMES = ["a.json", "a b=é.JSON", "a.npy", "a", "a.npz", "a.npz:x", "a.npz:y", "a.npz:x.npz:"];

/** Filling a larger type would only take time. */
const MAX_FILLED = 10_000;

function nested(choose: Choices, [size, ...rest]: readonly number[]): string {
  if (size === undefined) return choose.of(choose.oneIn(10) ? OTHERS : NUMBERS);
  return `[${Array.from({ length: size }, () => nested(choose, rest)).join(choose.of([",", ", ", ",\r\n"]))}]`;
}

function jsonText(choose: Choices): string {
  const shape = choose.oneIn(30)
    ? Array<number>(choose.between(60, 70)).fill(1)
    : Array.from({ length: choose.below(4) }, () => choose.below(3));
  const values = nested(choose, shape);
  if (!choose.oneIn(3)) return values;
  const claimed = choose.oneIn(5) ? [...shape, choose.of(SIZES)] : shape;
  return `{"dtype": "${choose.of(DTYPE_NAMES)}", "shape": [${claimed.join()}], "values": ${values}}`;
}

function typeText(choose: Choices): string {
  const sizes = Array.from({ length: choose.below(4) }, () => choose.of(SIZES));
  return `${choose.of(DTYPE_NAMES)}[${"1,".repeat(choose.oneIn(20) ? 63 : 0)}${sizes.join(choose.of([",", ", "]))}]`;
}

function fill(type: ArrayType): View | null {
  const size = sizeOf(type.shape.map(Number));
  return size > MAX_FILLED && size < 2 ** 40 ? null : counting(type);
}

/** Whatever was taken is printed as valid JSON by `run --json`. */
function checkPrintable(operand: unknown): void {
  if (typeof operand !== "object" || operand === null) return;
  const { dtype, shape } = operand as View;
  if (sizeOf(shape.filter(Boolean)) > MAX_FILLED) return;
  const printed = JSON.parse(Buffer.concat([...encodeJson(operand as View)]).toString()) as View;
  deepStrictEqual([printed.dtype, printed.shape.map(String)], [dtype, shape.map(String)]);
}

/** Only `parseInline` sees the value, as the full parser would look for a file of that name. */
function tryInline(text: string): void {
  const [value] = argOption().parseArg!<Args>(text, new Map()).values();
  const arg = parseInline(value);
  if (arg && arg.kind !== "file") checkPrintable(arg.kind === "type" ? fill(arg.type) : arg.value);
}

/** `name` holds no separator, so every path is in the folder. */
async function tryFile(name: string, content: Uint8Array): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "ndidx-fuzz-"));
  try {
    for (const each of FILE_NAMES.slice(0, 4)) writeFileSync(join(folder, each), content);
    writeFileSync(join(folder, "a.npz"), encodeNpz({ x: [1, 2] }));
    const streams = { stdin: new PassThrough().end(), stdout: new PassThrough(), stderr: new PassThrough() };
    const args = new Map([["a", join(folder, name)]]);
    checkPrintable((await resolveArgs(args, streams, { file: readOperand, type: fill })).a);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The only refusals are an `IndexingError`, and the usage error for what is not `name=value`. */
export async function fuzzOnce(random: () => number): Promise<void> {
  const choose = new Choices((count) => Math.floor(random() * count));
  const perhapsDamaged = (text: string): string => (choose.oneIn(2) ? damage(choose, text, TOKENS) : text);
  let input = "";
  try {
    if (choose.oneIn(50)) {
      // A command line cannot hold NUL.
      const name = perhapsDamaged(choose.of(FILE_NAMES)).replace(/[/\\\0]|^\.\.$/g, "_");
      const content = Buffer.from(perhapsDamaged(jsonText(choose)), choose.of(["utf8", "utf16le", "latin1"] as const));
      input = `${JSON.stringify(name)}, with files of the bytes ${content.toString("hex")}`;
      await tryFile(name, content);
    } else {
      const text = perhapsDamaged(`${choose.of(NAMES)}=${choose.of([jsonText, jsonText, typeText])(choose)}`);
      input = JSON.stringify(text);
      tryInline(text);
    }
  } catch (cause) {
    if (cause instanceof IndexingError || cause instanceof InvalidArgumentError) return;
    throw new Error(`--arg ${input}`, { cause });
  }
}
