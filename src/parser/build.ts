/** The grammar's phrases to the syntax tree: what each word and each pair of brackets means where it stands. */
import type { Group, Item, Operand, Phrase, Range, Word } from "../../grammar/rules.js";
import { Name } from "../../grammar/tokens.js";
import type { IndexingError, Span } from "../../runtime/errors/error.js";
import type { Entry, Mode, Node, SubscriptNode } from "./ast.js";
import { ASSIGN_FIX, quote, ROOT_FIX, spanOf, syntaxError } from "./diagnose.js";
import { groupRow, lengthen, longestRun, term, type Piece, type Term } from "./terms.js";
import { BUILTINS, CONSTANTS, MODULES, readWord } from "./words.js";

/** The text that is being read, and whether it is a lone subscript or a program. */
export interface Reading {
  readonly source: string;
  readonly isLone: boolean;
}

type Trailer = Word | Group;

/** Only a program binds objects, which may have any attribute. */
const ATTRIBUTES: readonly string[] = ["shape", "ndim", "size", "dtype", "T", "real", "imag", "flat"];

export function isMode(name: string): name is Mode {
  return name === "oindex" || name === "vindex";
}

/** A lone subscript. Here alone, a leading `[` subscripts the subject rather than opening a list. */
export function buildRoot(source: string, phrase: Phrase): SubscriptNode {
  const reading = { source, isLone: true };
  const first = phrase.kind === "row" ? phrase.operands[0] : phrase;
  const { prefixes, head, trailers } = first.kind === "operand" ? first : { prefixes: [], head: first, trailers: [] };
  const root =
    head.kind === "group" && head.open.image === "["
      ? applyTrailers(reading, term({ kind: "subject", span: [head.open.startOffset, head.open.startOffset] }), [
          head,
          ...trailers,
        ])
      : build(reading, first);
  let base = root.node;
  while (base.kind === "subscript") base = base.target;
  const bare = first === phrase && prefixes.length === 0 && base.span[0] === root.extent[0];
  if (root.node.kind === "subscript" && bare && (base.kind === "name" || base.kind === "subject")) return root.node;
  const fix = `${ROOT_FIX}; nd\`…\` runs whole lines`;
  throw syntaxError(source, [0, source.length], "the expression has to be a subscript, or a chain of them", fix);
}

/** An item of a tuple, a list, a subscript or a call, which may be starred. */
export function buildItem(reading: Reading, item: Item): Term {
  const { source } = reading;
  switch (item.kind) {
    case undefined:
      return term(readWord(source, item));
    case "row":
      return groupRow(
        source,
        item.operands.flatMap((operand, k) => [...(k ? [item.operators[k - 1]] : []), ...piecesOf(reading, operand)]),
      );
    case "operand":
      return groupRow(source, piecesOf(reading, item));
    case "group":
      return buildGroup(reading, item);
    case "keyword":
      throw syntaxError(source, spanOf(item.sign), `unexpected ${quote(item.sign.image)}`, ASSIGN_FIX);
    case "range":
      throw syntaxError(
        source,
        spanOf(item.colons[0]),
        "a slice with colons can stand only directly in a subscript",
        "write slice(start, stop), or arange(start, stop) for its numbers",
      );
  }
}

export function build(reading: Reading, item: Item): Term {
  const built = buildItem(reading, item);
  if (built.node.kind !== "starred") return built;
  throw syntaxError(reading.source, built.extent, "* unpacks only among items or arguments", "add a comma after it");
}

function piecesOf(reading: Reading, phrase: Phrase): Piece[] {
  return phrase.kind === "operand" ? [...phrase.prefixes, buildPostfix(reading, phrase)] : [build(reading, phrase)];
}

function sequence(kind: "list" | "tuple", items: readonly Term[], span: Span): Term {
  return term({ kind, items: items.map((item) => item.node), span }, longestRun(items));
}

/** One item, or a tuple if there are more, a comma or a star. */
export function oneOrTuple(items: readonly Term[], endsInComma: boolean): Term {
  if (items.length === 1 && !endsInComma && items[0].node.kind !== "starred") return items[0];
  return sequence("tuple", items, [items[0].extent[0], items[items.length - 1].extent[1]]);
}

function endOf(trailer: Trailer): number {
  return spanOf(trailer.kind ? trailer.close : trailer)[1];
}

function buildGroup(reading: Reading, group: Group): Term {
  const extent: Span = [group.open.startOffset, endOf(group)];
  if (group.open.image === "{") return buildDict(reading, group, extent);
  if (group.open.image === "(" && group.items.length === 1 && !group.endsInComma)
    return { ...build(reading, group.items[0]), extent };
  const items = group.items.map((item) => buildItem(reading, item));
  return sequence(group.open.image === "[" ? "list" : "tuple", items, extent);
}

function buildDict(reading: Reading, group: Group, span: Span): Term {
  const { source, isLone } = reading;
  if (isLone) throw syntaxError(source, span, "a dict or a set cannot be part of an index", "write a list");
  const values: Term[] = [];
  const entries = group.items.map((item): Entry => {
    const [key, value] = item.kind === "range" && item.colons.length === 1 ? item.bounds : [];
    const name = key && build(reading, key).node;
    if (name?.kind !== "string" || !value)
      throw syntaxError(source, span, "each entry of a dict is a string, a colon and a value", "write {'name': x}");
    values.push(build(reading, value));
    return { name: name.text, span: name.span, value: values[values.length - 1].node };
  });
  return term({ kind: "dict", entries, span }, longestRun(values));
}

function isCall(trailer: Trailer | undefined): boolean {
  return trailer?.kind === "group" && trailer.open.image === "(";
}

/** An operand less its prefixes. In a lone subscript, the name of a function or a module is never a binding's. */
function buildPostfix(reading: Reading, { head, trailers }: Operand): Term {
  const [first] = trailers;
  if (head.kind || head.tokenType !== Name || CONSTANTS.has(head.image) || !first)
    return applyTrailers(reading, build(reading, head), trailers);
  const module = head.image === "numpy" ? "np" : head.image;
  const member = !first.kind && MODULES.includes(module) ? first.image : undefined;
  const span: Span = member ? [head.startOffset, endOf(first)] : spanOf(head);
  const rest = member ? trailers.slice(1) : trailers;
  const constant = member && CONSTANTS.get(`${module}.${member}`);
  if (constant && !isCall(rest[0])) return applyTrailers(reading, term({ ...constant, span }), rest);

  const isOfBinding = member ? isMode(member) || (ATTRIBUTES.includes(member) && !isCall(rest[0])) : !isCall(first);
  if (!reading.isLone || isOfBinding) return applyTrailers(reading, build(reading, head), trailers);
  if (module === "tf" && member)
    throw syntaxError(reading.source, span, `unknown attribute ${quote(member)}`, "tf has only newaxis");
  const isBuiltin = member ? module === "np" && (member === "len" || member === "slice") : BUILTINS.includes(module);
  const name = isBuiltin ? (member ?? module) : member ? `${module}.${member}` : `np.${module}`;
  return applyTrailers(reading, term({ kind: "global", name, span }), rest);
}

function applyTrailers(reading: Reading, head: Term, trailers: readonly Trailer[]): Term {
  const { source } = reading;
  let target = head;
  for (let at = 0; at < trailers.length; at++) {
    const trailer = trailers[at];
    if (trailer.kind) {
      target = isCall(trailer)
        ? applyCall(reading, target, trailer)
        : applySubscript(reading, target, "numpy", trailer);
    } else if (isMode(trailer.image)) {
      const group = trailers.at(++at);
      if (group?.kind !== "group" || group.open.image !== "[") {
        const fix = `write .${trailer.image}[...]`;
        throw syntaxError(source, spanOf(trailer), `${trailer.image} needs a subscript`, fix);
      }
      target = applySubscript(reading, target, trailer.image, group);
    } else target = applyAttribute(reading, target, trailer, isCall(trailers[at + 1]));
  }
  return target;
}

function applyAttribute({ source, isLone }: Reading, target: Term, word: Word, isCalled: boolean): Term {
  const [name, span] = [word.image, [target.extent[0], endOf(word)] as const];
  const run = lengthen(source, target.run, word);
  if (target.node.kind === "global") return term({ kind: "global", name: `${target.node.name}.${name}`, span }, run);
  if (isLone && !isCalled && !ATTRIBUTES.includes(name) && target.node.kind !== "call") {
    const fix = name === "length" ? "write len(x)" : `the attributes are ${ATTRIBUTES.join(", ")}, oindex, vindex`;
    throw syntaxError(source, spanOf(word), `unknown attribute ${quote(name)}`, fix);
  }
  return term({ kind: "attribute", target: target.node, name, span }, run);
}

/** Python's types stand for dtypes, as in `astype(int)`. The oldest functions take none, so there they are bindings. */
function asType(argument: Term, callee: Node, isKeyword: boolean): Term {
  const { node } = argument;
  const takesNone =
    callee.kind === "global" &&
    /^(?:np\.)?(?:slice|len|abs|arange|ix_|where|nonzero|isnan|isfinite)$/.test(callee.name);
  const isType = node.kind === "name" && /^(?:int|float|bool|complex)$/.test(node.name) && (isKeyword || !takesNone);
  return isType ? { ...argument, node: { ...node, kind: "global" } } : argument;
}

function applyCall(reading: Reading, { node: callee, extent, run }: Term, group: Group): Term {
  const { source } = reading;
  if (callee.kind !== "name" && callee.kind !== "global" && callee.kind !== "attribute") throw misplaced(source, group);
  const args: Node[] = [];
  const keywords = new Map<string, Entry>();
  for (const item of group.items) {
    const isKeyword = item.kind === "keyword" && item.sign.image === "=";
    const given = isKeyword ? build(reading, item.value) : buildItem(reading, item);
    const value = reading.isLone ? asType(given, callee, isKeyword) : given;
    run = Math.max(run, value.run);
    if (isKeyword) {
      const word = item.name;
      if (word.kind || word.tokenType !== Name)
        throw syntaxError(source, spanOf(item.sign), 'unexpected "="', ASSIGN_FIX);
      if (keywords.has(word.image)) throw syntaxError(source, spanOf(word), `${quote(word.image)} is given twice`);
      keywords.set(word.image, { name: word.image, span: spanOf(word), value: value.node });
    } else if (keywords.size > 0 && value.node.kind !== "starred") {
      throw syntaxError(source, value.extent, "an argument by position comes after a keyword", "put it first");
    } else args.push(value.node);
  }
  return term({ kind: "call", callee, args, keywords: [...keywords.values()], span: [extent[0], endOf(group)] }, run);
}

function misplaced(source: string, group: Group): IndexingError {
  const summary = isCall(group) ? "only a function can be called" : 'unexpected "{"';
  const fix = "is a comma or an operator missing before it?";
  return syntaxError(source, [group.open.startOffset, endOf(group)], summary, fix);
}

function applySubscript(reading: Reading, target: Term, mode: Mode, group: Group): Term {
  const { source } = reading;
  const brackets: Span = [group.open.startOffset, endOf(group)];
  if (group.open.image !== "[") throw misplaced(source, group);
  const items = group.items.map((item) => (item.kind === "range" ? buildSlice : buildItem)(reading, item as Range));
  if (items.length === 0)
    throw syntaxError(source, brackets, "the subscript is empty", "write [...] to take everything");
  const text = items.find(({ node }) => node.kind === "string");
  if (text && reading.isLone)
    throw syntaxError(source, text.extent, "a string cannot be part of an index", "write a name without quotes");
  const index = oneOrTuple(items, group.endsInComma);
  const run = Math.max(lengthen(source, target.run, group.open), index.run);
  return term(
    { kind: "subscript", target: target.node, mode, index: index.node, span: [target.extent[0], brackets[1]] },
    run,
  );
}

function buildSlice(reading: Reading, { bounds, colons }: Range): Term {
  if (colons.length > 2) {
    const fix = "write start:stop:step, and a comma between axes";
    throw syntaxError(reading.source, spanOf(colons[2]), "a slice has at most two colons", fix);
  }
  const terms = bounds.map((bound) => bound && build(reading, bound));
  const [start = null, stop = null, step = null] = terms.map((bound) => bound?.node);
  const span: Span = [
    terms[0]?.extent[0] ?? colons[0].startOffset,
    terms.at(-1)?.extent[1] ?? endOf(colons[colons.length - 1]),
  ];
  return term({ kind: "slice", start, stop, step, span }, longestRun(terms));
}
