/** A routine as a binary module, which imports `ndidx.memory` and exports the routine as `kernel`. */
import type { Code, Routine, ValueType } from "./code.js";
import { bytesMovedBy, leb128, opcodeOf } from "./opcodes.js";

const TYPES: Readonly<Record<ValueType, number>> = { i32: 0x7f, v128: 0x7b };
const [FUNCTION_TYPE, NO_RESULT, END] = [0x60, 0x40, 0x0b];
const SECTIONS = { type: 1, import: 2, function: 3, export: 7, code: 10 };
const KINDS = { function: 0, memory: 2 };

function encode({ name, args, immediates, body }: Code, bytes: number[]): void {
  for (const arg of args) encode(arg, bytes);
  bytes.push(...opcodeOf(name));
  if (name.startsWith("local.") || name === "i32.const") bytes.push(...leb128(immediates[0], name === "i32.const"));
  else if (body) {
    bytes.push(NO_RESULT);
    for (const line of body) encode(line, bytes);
    bytes.push(END);
  } else if (immediates.length > 0) {
    const [moved, [offset, ...lane]] = [bytesMovedBy(name), immediates];
    bytes.push(...(moved ? [Math.log2(moved), ...leb128(offset), ...lane] : immediates));
  }
}

function sized(bytes: readonly number[]): number[] {
  return leb128(bytes.length).concat(bytes);
}

function text(name: string): number[] {
  return sized(Array.from(name, (character) => character.charCodeAt(0)));
}

/** Each of our sections has one entry. */
function section(kind: keyof typeof SECTIONS, entry: readonly number[]): number[] {
  return [SECTIONS[kind]].concat(sized([1].concat(entry)));
}

export function binaryOf({ locals, body }: Routine): Uint8Array {
  const runs: { type: ValueType; count: number }[] = [];
  for (const { type } of locals.slice(1)) {
    if (runs.at(-1)?.type !== type) runs.push({ type, count: 0 });
    runs[runs.length - 1].count++;
  }
  const code = leb128(runs.length).concat(runs.flatMap(({ type, count }) => [...leb128(count), TYPES[type]]));
  for (const line of body) encode(line, code);
  code.push(END);
  const [magicAndVersion, atLeastOnePage] = [
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    [0, 1],
  ];
  return new Uint8Array(
    magicAndVersion.concat(
      section("type", [FUNCTION_TYPE, 1, TYPES.i32, 1, TYPES.i32]),
      section("import", [...text("ndidx"), ...text("memory"), KINDS.memory, ...atLeastOnePage]),
      section("function", [0]),
      section("export", [...text("kernel"), KINDS.function, 0]),
      section("code", sized(code)),
    ),
  );
}
