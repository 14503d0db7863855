/** A routine as a module in WebAssembly's text format, for people to read. It assembles to what `binary.ts` gives. */
import type { Code, Routine } from "./code.js";
import { bytesMovedBy } from "./opcodes.js";

const LOCALS_PER_LINE = 4;

export function textOf({ locals, body }: Routine): string {
  const names = locals.map(({ label }, k) => (k ? `$${label}.${k}` : `$${label}`));

  const immediatesOf = ({ name, immediates }: Code): readonly (string | number)[] => {
    const [first, ...rest] = immediates;
    if (name.startsWith("local.")) return [names[first]];
    if (name === "v128.const") return ["i8x16", ...immediates];
    return bytesMovedBy(name) ? [...(first ? [`offset=${first}`] : []), ...rest] : immediates;
  };
  const expression = (code: Code): string =>
    `(${[code.name, ...immediatesOf(code), ...code.args.map(expression)].join(" ")})`;
  const linesOf = (code: Code): string[] => {
    if (!code.body) return [expression(code)];
    const [open, close] = code.name === "if" ? [`(if ${expression(code.args[0])} (then`, "))"] : ["(loop", ")"];
    return [open, ...code.body.flatMap(linesOf).map((line) => `  ${line}`), close];
  };

  const declared = locals.slice(1).map(({ type }, k) => `(local ${names[k + 1]} ${type})`);
  const declarations = Array.from({ length: Math.ceil(declared.length / LOCALS_PER_LINE) }, (_, line) =>
    declared.slice(line * LOCALS_PER_LINE, (line + 1) * LOCALS_PER_LINE).join(" "),
  );
  return [
    "(module",
    '  (import "ndidx" "memory" (memory 1))',
    `  (func (export "kernel") (param ${names[0]} i32) (result i32)`,
    ...[...declarations, ...body.flatMap(linesOf)].map((line) => `    ${line}`),
    "  )",
    ")",
  ].join("\n");
}
