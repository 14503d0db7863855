/** Kernels and checks as JavaScript loops. */
import { apply, field, load, TRUE } from "../../ir/build.js";
import type { Check, Kernel, Loop, Nest } from "../../ir/program.js";
import { totalOf } from "../../ir/stages.js";
import type { CellType, Term } from "../../ir/term.js";
import { array, atom, factor, type Code } from "./syntax.js";
import { cellCode, codeOf, dataName, loadCode, nameOf, runtimeOf } from "./terms.js";
import { quote, type Writer } from "./writer.js";

function forCount(writer: Writer, { variable, size }: Loop, name: string, body: () => void): void {
  writer.block(`for (let ${name} = 0; ${name} < ${nameOf(writer, "size", size)}; ${name}++)`, () => {
    writer.bind(variable, name);
    body();
  });
}

/** Loops over a mask's own axes, and in the last of them goes from one true element to the next. */
function forTrue(
  writer: Writer,
  count: Term,
  { mask, coordinates }: NonNullable<Loop["walk"]>,
  body: () => void,
): void {
  const bits = dataName(writer, mask, "bits");
  const [first, i] = [writer.declare("let", "first", "0"), writer.declare("let", "picked", "0")];
  const descend = (axis: number): void => {
    const [variable, size] = [coordinates[axis], field(mask, "shape", axis)];
    const name = writer.fresh(`j${axis}`);
    if (axis < coordinates.length - 1) return forCount(writer, { variable, size }, name, () => descend(axis + 1));
    const [end, bit] = [
      writer.declare("const", "end", `${first} + ${nameOf(writer, "size", size)}`),
      writer.fresh("bit"),
    ];
    const next = (from: string): string => `${bit} = ${writer.use("nextTrue")}(${bits}, ${from}, ${end})`;
    writer.block(`for (let ${next(first)}; ${bit} < ${end}; ${next(`${bit} + 1`)}, ${i}++)`, () => {
      writer.line(`const ${name} = ${bit} - ${first};`);
      writer.bind(variable, name);
      writer.bind(count, i);
      body();
    });
    if (axis > 0) writer.line(`${first} = ${end};`);
  };
  descend(0);
}

export function conditionsOf(writer: Writer, condition: Term): string[] {
  return condition === TRUE ? [] : [codeOf(writer, [condition])[0].text];
}

/** An empty inner loop keeps the outer ones from running for nothing. */
function forEachPoint(writer: Writer, { when, loops }: Nest, body: () => void): void {
  const descend = (depth: number): void => {
    const loop = loops.at(depth);
    if (!loop) body();
    else if (loop.walk) forTrue(writer, loop.variable, loop.walk, () => descend(depth + 1));
    else forCount(writer, loop, loop.variable.label as string, () => descend(depth + 1));
  };
  const isFilled = (): string[] => (loops.length > 1 ? [`${nameOf(writer, "total", totalOf(loops))} > 0`] : []);
  writer.guard(conditionsOf(writer, when), () => writer.when(isFilled(), () => descend(0)));
}

export function writeCheck(writer: Writer, check: Check, text: string): void {
  const { filter, fault, words = [], details, span } = check;
  forEachPoint(writer, check, () => {
    // All at once, so that they share what they have in common.
    const [fails, ...codes] = codeOf(writer, [filter, ...details.flat()]);
    const args = details.map((detail) =>
      "kind" in detail ? (codes.shift() as Code) : array(codes.splice(0, detail.length)),
    );
    const place = atom(`{ source: ${text}, span: [${span.join(", ")}] }`);
    const error = runtimeOf(writer)(`${fault}Error`, place, ...words.map((word) => atom(quote(word))), ...args);
    writer.when([fails.text], () => writer.line(`throw ${error.text};`));
  });
}

/** Storing a float16 rounds it, so its last operation need not. */
function unrounded(term: Term): Term {
  return term.kind === "apply" && term.type === "float16" ? apply(term.operator, "float64", ...term.args) : term;
}

function storedCode(writer: Writer, cell: CellType, value: Code): string {
  return cell === "bool"
    ? `${factor(value)} ? 1 : 0`
    : cell === "float16"
      ? runtimeOf(writer)("toHalf", value).text
      : value.text;
}

export function writeKernel(writer: Writer, kernel: Kernel): void {
  const { place, old, value, filter } = kernel;
  const { cell, args } = place;
  const store = (): void => {
    const isReused = old.length > 0 || value.length > 1 || cell === "bit";
    const at = isReused ? atom(nameOf(writer, "at", args[0])) : codeOf(writer, args)[0];
    old.forEach((part, lane) =>
      writer.bind(part, writer.declare("const", part.label as string, loadCode(writer, load(place, lane), at).text)),
    );
    const parts = codeOf(writer, value.map(unrounded));
    // The imaginary part may load the real one that is about to be stored to.
    if (parts.length > 1 && kernel.visits !== "each") parts[1] = atom(writer.constant("imaginary", parts[1].text));
    parts.forEach((part, lane) => {
      if (cell === "bit")
        writer.line(`${dataName(writer, place.slot, "bits")}[${at.text} >>> 5] |= ${factor(part)} << ${at.text};`);
      else writer.line(`${cellCode(writer, place, at, lane).text} = ${storedCode(writer, cell, part)};`);
    });
  };
  forEachPoint(writer, kernel, () => writer.when(conditionsOf(writer, filter), store));
  if (kernel.visits !== "each") writer.forget();
}
