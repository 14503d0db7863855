/** Terms as JavaScript expressions. What a loop does not change is computed outside it. */
import { DTYPES } from "../../../runtime/dtypes.js";
import { argumentsFirst } from "../../../runtime/graph.js";
import type { ViewTerms } from "../../lower/program.js";
import type { Constant, LayoutField, Load, Slot, Term } from "../../lower/term.js";
import { mathCall, operatorCode, repeatsArguments } from "./operators.js";
import { array, atom, infix, type Code } from "./syntax.js";
import type { Writer } from "./writer.js";

/** Longer code gets a name, which also keeps it from nesting deeper than a parser goes. */
const MAX_INLINE = 80;

export function operandName(writer: Writer, slot: Slot): string {
  return slot < 0 ? "source" : writer.constant(`arg${slot}`, `operands[${slot}]`, 0);
}

export function dataName(writer: Writer, slot: Slot): string {
  const operand = operandName(writer, slot);
  return writer.constant(`${operand}Data`, `${operand}.data`, 0);
}

export function coordinateName(axis: number): string {
  return `i${axis}`;
}

export function maskName(id: number): string {
  return `mask${id}`;
}

function constantCode({ value, type }: Constant): Code {
  if (type === "bool") return atom(value ? "true" : "false");
  return atom(typeof value === "bigint" ? `${value}n` : Object.is(value, -0) ? "-0" : String(value));
}

function layoutCode(writer: Writer, term: LayoutField): Code {
  const { slot, field, axis } = term;
  const operand = operandName(writer, slot);
  if (field === "offset") return atom(writer.constant(`${operand}Offset`, `${operand}.offset`, 0, term));
  const label = `${operand}${field === "shape" ? "Size" : "Stride"}${axis}`;
  return atom(writer.constant(label, `${operand}.${field}[${axis}]`, 0, term));
}

function isPaired({ dtype }: Load): boolean {
  return dtype === "int64" || dtype === "uint64" || DTYPES[dtype].lanes === 2;
}

function loadCode(writer: Writer, term: Load, position: Code): Code {
  const { slot, dtype, lane } = term;
  const data = dataName(writer, slot);
  const half = (from: string, k: number): Code => atom(`${from}[2 * ${position.text}${k ? " + 1" : ""}]`);
  if (DTYPES[dtype].lanes === 2) return half(data, lane);
  if (isPaired(term)) {
    const words = writer.constant(`${operandName(writer, slot)}Words`, mathCall(writer, "wordsOf", atom(data)).text, 0);
    return mathCall(writer, "joinWords", half(words, 0), half(words, 1));
  }
  const stored = atom(`${data}[${position.text}]`);
  if (dtype === "bool") return infix(stored, "!==", atom("0"));
  return dtype === "float16" ? mathCall(writer, "fromHalf", stored) : stored;
}

function render(writer: Writer, term: Term, args: readonly Code[]): Code {
  switch (term.kind) {
    case "constant":
      return constantCode(term);
    case "coordinate":
      return atom(coordinateName(term.axis));
    case "argument":
      return atom(operandName(writer, term.slot));
    case "layout":
      return layoutCode(writer, term);
    case "load":
      return loadCode(writer, term, args[0]);
    case "list":
      return atom(writer.constant("list", array(args).text, 0, term));
    case "entry":
      return atom(`${args[0].text}[${args[1].text}]`);
    case "count":
      return atom(writer.constant("count", `${maskName(term.mask)}.count`, 0));
    case "nonzero": {
      const unit = Array.from({ length: term.rank }, (_, axis) => Number(axis === term.axis));
      const table = `${writer.use("maskOffsets")}(${maskName(term.mask)}, [${unit.join(", ")}])`;
      return atom(`${writer.constant("nonzero", table, 0)}[${args[0].text}]`);
    }
    case "apply":
      return operatorCode(writer, term, args[0], args[1], args[2]);
  }
}

/** The terms that deserve a name: those used twice, and those that a loop around their use leaves unchanged. */
function worthNaming(writer: Writer, roots: readonly Term[], order: readonly Term[]): Set<Term> {
  const used = new Set<Term>();
  const named = new Set<Term>();
  const use = (terms: readonly Term[], depth: number, isRepeated: boolean): void =>
    terms.forEach((term) => {
      if (term.args.length === 0) return;
      if (isRepeated || used.has(term) || writer.depthOf(term.axes) < depth) named.add(term);
      used.add(term);
    });
  use(roots, writer.depthOf(), false);
  order.forEach((term) => {
    if (term.args.length === 0) return;
    const isRepeated = term.kind === "load" ? isPaired(term) : term.kind === "apply" && repeatsArguments(term);
    use(term.args, writer.depthOf(term.axes), isRepeated);
  });
  return named;
}

function labelOf(term: Term): string {
  if (term.label) return term.label;
  if (term.type === "object") return "item";
  return term.type === "bool" ? "flag" : term.type === "size" ? "at" : term.type === "int" ? "index" : "number";
}

/** Whether a term's code needs no walk: it has a name, or is a number or a coordinate. */
function isAtHand(writer: Writer, term: Term): boolean {
  return term.kind === "constant" || term.kind === "coordinate" || writer.find(term) !== undefined;
}

/** The code of a term that has a name or no arguments. */
function leafCode(writer: Writer, term: Term): Code {
  const name = term.kind === "constant" ? undefined : writer.find(term);
  return name === undefined ? render(writer, term, []) : atom(name);
}

/** The code of each of `roots`, in the innermost open block. */
export function codeOf(writer: Writer, roots: readonly Term[]): Code[] {
  const areLeaves = roots.every((root) => root.args.length === 0 || isAtHand(writer, root));
  if (areLeaves) return roots.map((root) => leafCode(writer, root));
  const order = argumentsFirst(roots, (term) => isAtHand(writer, term));
  const named = worthNaming(writer, roots, order);
  const codes = new Map<Term, Code>();
  const known = (term: Term): Code => codes.get(term) ?? leafCode(writer, term);
  order.forEach((term) => {
    const code = render(writer, term, term.args.map(known));
    const needsName = term.args.length > 0 && (term.label || named.has(term) || code.text.length > MAX_INLINE);
    codes.set(
      term,
      needsName ? atom(writer.constant(labelOf(term), code.text, writer.depthOf(term.axes), term)) : code,
    );
  });
  return roots.map(known);
}

/** A scalar as a name or a literal. */
export function scalarName(writer: Writer, label: string, term: Term): string {
  if (term.kind === "constant") return constantCode(term).text;
  return writer.find(term) ?? writer.constant(label, codeOf(writer, [term])[0].text, 0, term);
}

export function listCode(writer: Writer, terms: readonly Term[]): string {
  return array(codeOf(writer, terms)).text;
}

export function viewCode(writer: Writer, { slot, dtype, shape, strides, offset, isWhole }: ViewTerms): string {
  if (isWhole) return operandName(writer, slot);
  const layout = `shape: ${listCode(writer, shape)}, strides: ${listCode(writer, strides)}`;
  return `{ data: ${dataName(writer, slot)}, dtype: "${dtype}", ${layout}, offset: ${scalarName(writer, "offset", offset)} }`;
}
