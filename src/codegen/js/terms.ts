/** Terms as JavaScript expressions. What a loop does not change is computed outside it. */
import { argumentsFirst } from "../../../runtime/graph.js";
import { formulaOf, hasFormula, type Formula } from "../../ir/formulas/index.js";
import {
  isApplied,
  SOURCE,
  type Constant,
  type Field,
  type Load,
  type Reduction,
  type Slot,
  type Term,
} from "../../ir/term.js";
import { OPERATIONS, repeatsArguments, type Runtime } from "./operators.js";
import { array, atom, call, factor, infix, type Code } from "./syntax.js";
import { Writer } from "./writer.js";

/** Longer code gets a name, which also keeps it from nesting deeper than a parser goes. */
const MAX_INLINE = 80;

const FIELD_NAMES = { shape: "Size", strides: "Stride", offset: "Offset", count: "Count" };

export function runtimeOf(writer: Writer): Runtime {
  return (name, ...args) => call(writer.use(name), ...args);
}

export function slotName(writer: Writer, slot: Slot): string {
  return slot === SOURCE
    ? "source"
    : (writer.slots.get(slot)?.name ?? writer.property(`arg${slot}`, `operands[${slot}]`));
}

export function dataName(writer: Writer, slot: Slot, field: "data" | "bits" = "data"): string {
  const name = slotName(writer, slot);
  return writer.slots.get(slot)?.isStorage
    ? name
    : writer.property(name + (field === "data" ? "Data" : "Bits"), `${name}.${field}`);
}

function constantCode({ value, type }: Constant): Code {
  if (type === "bool") return atom(value ? "true" : "false");
  if (typeof value === "bigint" || type === "int64" || type === "uint64") return atom(`${value}n`);
  return atom(Object.is(value, -0) ? "-0" : String(value));
}

function fieldCode(writer: Writer, term: Field): Code {
  const { field, axis = "" } = term;
  const name = slotName(writer, term.slot);
  return atom(
    writer.property(name + FIELD_NAMES[field] + axis, `${name}.${field}${axis === "" ? "" : `[${axis}]`}`, term),
  );
}

/** Whether a load takes two entries of a storage: a complex number's parts lie in pairs, and so do an integer's words. */
function isPaired({ cell, type }: Load): boolean {
  return cell.startsWith("complex") || (cell.endsWith("int64") && type === "int");
}

/** The entry of the storage that a load reads, or a store writes. */
export function cellCode(writer: Writer, { slot, cell }: Load, position: Code, lane: number): Code {
  const at = cell.startsWith("complex") ? `2 * ${factor(position)}${lane ? " + 1" : ""}` : position.text;
  return atom(`${dataName(writer, slot)}[${at}]`);
}

export function loadCode(writer: Writer, term: Load, position: Code): Code {
  const { slot, cell, type, lane } = term;
  const runtime = runtimeOf(writer);
  if (isPaired(term) && type === "int") {
    const words = writer.constant(
      `${slotName(writer, slot)}Words`,
      runtime("wordsOf", atom(dataName(writer, slot))).text,
      0,
    );
    return runtime("joinWords", atom(`${words}[2 * ${position.text}]`), atom(`${words}[2 * ${position.text} + 1]`));
  }
  const stored = cellCode(writer, term, position, lane);
  return cell === "bool" ? infix(stored, "!==", atom("0")) : cell === "float16" ? runtime("fromHalf", stored) : stored;
}

function reductionCode(writer: Writer, term: Reduction, [size, ...initials]: readonly Code[]): Code {
  const { counter, totals, steps } = term;
  const [names, k] = [totals.map(({ label }) => writer.fresh(label as string)), writer.fresh("k")];
  writer.outside(writer.depthOf(term), () => {
    names.forEach((name, n) => writer.line(`let ${name} = ${initials[n].text};`));
    const count = writer.constant("count", size.text, writer.depthOf(term.args[0]));
    writer.block(`for (let ${k} = 0; ${k} < ${count}; ${k}++)`, () => {
      writer.bind(counter, k);
      totals.forEach((total, n) => writer.bind(total, names[n]));
      // A later step must not see what an earlier total has become.
      const next = codeOf(writer, steps).map(({ text }, n) => (n ? writer.constant("next", text) : text));
      names.forEach((name, n) => writer.line(`${name} = ${next[n]};`));
    });
  });
  return atom(writer.constant("total", names[0], writer.depthOf(term), term));
}

/** A formula is a function of its own, since an engine does not optimise a kernel that holds twenty of them. */
function formulaName(writer: Writer, { name, parameters, result }: Formula): string {
  return writer.helper(name, () => {
    const own = new Writer();
    for (const parameter of parameters) own.bind(parameter, parameter.label as string);
    own.line(`return ${codeOf(own, [result])[0].text};`);
    return own.finish(`function ${name}(${parameters.map(({ label }) => label).join(", ")})`);
  });
}

function render(writer: Writer, term: Term, args: readonly Code[]): Code {
  switch (term.kind) {
    case "constant":
      return constantCode(term);
    case "variable":
      return atom(writer.find(term) as string);
    case "argument":
      return atom(slotName(writer, term.slot));
    case "field":
      return fieldCode(writer, term);
    case "load":
      return loadCode(writer, term, args[0]);
    case "list":
      return atom(writer.constant("list", array(args).text, 0, term));
    case "entry":
      return atom(`${args[0].text}[${args[1].text}]`);
    case "nonzero": {
      const unit = Array.from({ length: term.rank }, (_, axis) => Number(axis === term.axis));
      const table = `${writer.use("maskOffsets")}(${slotName(writer, term.slot)}, [${unit.join(", ")}])`;
      return atom(`${writer.constant("nonzero", table, 0)}[${args[0].text}]`);
    }
    case "apply":
      if (hasFormula(term)) return call(formulaName(writer, formulaOf(term)), ...args);
      return OPERATIONS[term.operator](term, runtimeOf(writer), ...(args as [Code, Code, Code]));
    case "reduce":
      return reductionCode(writer, term, args);
  }
}

/** The terms that deserve a name: those used twice, and those that a loop around their use leaves unchanged. */
function worthNaming(writer: Writer, roots: readonly Term[], order: readonly Term[]): Set<Term> {
  const used = new Set<Term>();
  const named = new Set<Term>();
  const use = (terms: readonly Term[], depth: number, isRepeated: boolean): void =>
    terms.forEach((term) => {
      if (term.args.length === 0) return;
      if (isRepeated || used.has(term) || writer.depthOf(term) < depth) named.add(term);
      used.add(term);
    });
  use(roots, writer.depth, false);
  for (const term of order) {
    const isRepeated = term.kind === "load" ? isPaired(term) : term.kind === "apply" && repeatsArguments(term);
    if (term.args.length > 0) use(term.args, writer.depthOf(term), isRepeated);
  }
  return named;
}

function labelOf(writer: Writer, term: Term): string {
  if (term.label) return term.label;
  if (term.type === "size") return isApplied(term, "+") && writer.depthOf(term) < writer.depth ? "row" : "at";
  return term.type === "object" ? "item" : term.type === "bool" ? "flag" : term.type === "int" ? "index" : "number";
}

/** The code of a term that has a name or no arguments. */
function leafCode(writer: Writer, term: Term): Code {
  const name = term.kind === "constant" ? undefined : writer.find(term);
  return name === undefined ? render(writer, term, []) : atom(name);
}

/** The code of each of `roots`, in the innermost open block. */
export function codeOf(writer: Writer, roots: readonly Term[]): Code[] {
  const isLeaf = (term: Term): boolean =>
    (term.args.length === 0 && term.kind !== "list") || writer.find(term) !== undefined;
  if (roots.every(isLeaf)) return roots.map((root) => leafCode(writer, root));
  const order = argumentsFirst(roots, isLeaf);
  const named = worthNaming(writer, roots, order);
  const codes = new Map<Term, Code>();
  const known = (term: Term): Code => codes.get(term) ?? leafCode(writer, term);
  for (const term of order) {
    const code = render(writer, term, term.args.map(known));
    const needsName = term.label || named.has(term) || code.text.length > MAX_INLINE;
    codes.set(
      term,
      needsName ? atom(writer.constant(labelOf(writer, term), code.text, writer.depthOf(term), term)) : code,
    );
  }
  return roots.map(known);
}

/** A term as a name or a literal. */
export function nameOf(writer: Writer, label: string, term: Term): string {
  const [{ text }] = codeOf(writer, [term]);
  return term.kind === "constant" ? text : writer.constant(label, text, writer.depthOf(term), term);
}
