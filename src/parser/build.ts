/** The grammar's phrases to the syntax tree: what each word and each pair of brackets means where it stands. */
import type { Group, Operand, Phrase, Range, Word } from "../../grammar/rules.js";
import { Name } from "../../grammar/tokens.js";
import type { Span } from "../../runtime/errors/error.js";
import type { Mode, Node, SubscriptNode, UnaryOperator } from "./ast.js";
import { quote, ROOT_FIX, spanOf, syntaxError } from "./diagnose.js";
import { groupRow, lengthen, operatorOf, term, type Term } from "./terms.js";
import { CONSTANTS, readWord } from "./words.js";

type Trailer = Word | Group;

const ATTRIBUTES: readonly string[] = ["shape", "oindex", "vindex"];

/** The whole expression. Here alone, a leading `[` subscripts the subject rather than opening a list. */
export function buildRoot(source: string, phrase: Phrase): SubscriptNode {
  const first = phrase.kind === "row" ? phrase.operands[0] : phrase;
  const { prefixes, head, trailers } = first.kind === "operand" ? first : { prefixes: [], head: first, trailers: [] };
  const root =
    head.kind === "group" && head.open.image === "["
      ? applyTrailers(source, term({ kind: "subject", span: [head.open.startOffset, head.open.startOffset] }), [
          head,
          ...trailers,
        ])
      : build(source, first);
  let base = root.node;
  while (base.kind === "subscript") base = base.target;
  const bare = first === phrase && prefixes.length === 0 && base.span[0] === root.extent[0];
  if (root.node.kind === "subscript" && bare && (base.kind === "name" || base.kind === "subject")) return root.node;
  throw syntaxError(source, [0, source.length], "the expression has to be a subscript, or a chain of them", ROOT_FIX);
}

function build(source: string, phrase: Phrase | Range): Term {
  switch (phrase.kind) {
    case undefined:
      return term(readWord(source, phrase));
    case "row":
      return groupRow(
        source,
        phrase.operands.map((operand) => build(source, operand)),
        phrase.operators,
      );
    case "operand":
      return phrase.prefixes.reduceRight(
        (operand, token) => applyPrefix(source, token, operand),
        buildPostfix(source, phrase),
      );
    case "group":
      return buildGroup(source, phrase);
    case "range":
      throw syntaxError(
        source,
        spanOf(phrase.colons[0]),
        "a slice with colons can stand only directly in a subscript",
        "write slice(start, stop), or arange(start, stop) for its numbers",
      );
  }
}

function longestRun(terms: readonly (Term | undefined)[]): number {
  return terms.reduce((run, each) => Math.max(run, each?.run ?? 0), 0);
}

function sequence(kind: "list" | "tuple", items: readonly Term[], span: Span): Term {
  return term({ kind, items: items.map((item) => item.node), span }, longestRun(items));
}

function endOf(trailer: Trailer): number {
  return spanOf(trailer.kind ? trailer.close : trailer)[1];
}

function buildGroup(source: string, group: Group): Term {
  const items = group.items.map((item) => build(source, item));
  const extent: Span = [group.open.startOffset, endOf(group)];
  if (group.open.image === "[") return sequence("list", items, extent);
  return items.length === 1 && !group.endsInComma ? { ...items[0], extent } : sequence("tuple", items, extent);
}

function applyPrefix(source: string, token: Word, { node, extent, run }: Term): Term {
  const operator = operatorOf(token) as UnaryOperator;
  return term(
    { kind: "unary", operator, operand: node, span: [token.startOffset, extent[1]] },
    lengthen(source, run, token),
  );
}

/** An operand less its prefixes. A name may go on as `np.name`, and either may be called. */
function buildPostfix(source: string, { head, trailers }: Operand): Term {
  if (head.kind || head.tokenType !== Name || CONSTANTS.has(head.image) || trailers.length === 0) {
    return applyTrailers(source, build(source, head), trailers);
  }
  const [first] = trailers;
  const module = head.image === "numpy" ? "np" : head.image;
  const member = !first.kind && (module === "np" || module === "tf") ? first : undefined;
  const rest = member ? trailers.slice(1) : trailers;
  const call = rest.at(0);
  if (call?.kind === "group" && call.open.image === "(" && !(member && module === "tf")) {
    const args = call.items.map((item) => build(source, item));
    const span: Span = [head.startOffset, endOf(call)];
    const node: Node = { kind: "call", name: (member ?? head).image, args: args.map((arg) => arg.node), span };
    return applyTrailers(source, term(node, longestRun(args)), rest.slice(1));
  }
  if (!member || ATTRIBUTES.includes(member.image)) return applyTrailers(source, build(source, head), trailers);

  const span: Span = [head.startOffset, endOf(member)];
  const constant = CONSTANTS.get(`${module}.${member.image}`);
  if (constant) return applyTrailers(source, term({ ...constant, span }), rest);
  const known = module === "np" ? "np has newaxis, nan, inf, and functions to call" : "tf has only newaxis";
  throw syntaxError(source, span, `unknown attribute ${quote(member.image)}`, known);
}

function applyTrailers(source: string, head: Term, trailers: readonly Trailer[]): Term {
  let target = head;
  for (let at = 0; at < trailers.length; at++) {
    const trailer = trailers[at];
    if (trailer.kind) {
      target = applySubscript(source, target, "numpy", trailer);
    } else if (trailer.image === "shape") {
      const span: Span = [target.extent[0], endOf(trailer)];
      target = term({ kind: "shape", target: target.node, span }, lengthen(source, target.run, trailer));
    } else if (trailer.image === "oindex" || trailer.image === "vindex") {
      const group = trailers.at(++at);
      if (group?.kind !== "group" || group.open.image !== "[") {
        throw syntaxError(
          source,
          spanOf(trailer),
          `${trailer.image} needs a subscript`,
          `write .${trailer.image}[...]`,
        );
      }
      target = applySubscript(source, target, trailer.image, group);
    } else {
      const fix = trailer.image === "length" ? "write len(x)" : `the attributes are ${ATTRIBUTES.join(", ")}`;
      throw syntaxError(source, spanOf(trailer), `unknown attribute ${quote(trailer.image)}`, fix);
    }
  }
  return target;
}

function applySubscript(source: string, target: Term, mode: Mode, group: Group): Term {
  const brackets: Span = [group.open.startOffset, endOf(group)];
  if (group.open.image === "(") {
    throw syntaxError(
      source,
      brackets,
      "only a function can be called",
      "is a comma or an operator missing before it?",
    );
  }
  const items = group.items.map((item) => (item.kind === "range" ? buildSlice(source, item) : build(source, item)));
  if (items.length === 0)
    throw syntaxError(source, brackets, "the subscript is empty", "write [...] to take everything");
  const inside: Span = [items[0].extent[0], items[items.length - 1].extent[1]];
  const index = items.length === 1 && !group.endsInComma ? items[0] : sequence("tuple", items, inside);
  const run = Math.max(lengthen(source, target.run, group.open), index.run);
  return term(
    { kind: "subscript", target: target.node, mode, index: index.node, span: [target.extent[0], brackets[1]] },
    run,
  );
}

function buildSlice(source: string, { bounds, colons }: Range): Term {
  if (colons.length > 2) {
    throw syntaxError(
      source,
      spanOf(colons[2]),
      "a slice has at most two colons",
      "write start:stop:step, and a comma between axes",
    );
  }
  const terms = bounds.map((bound) => bound && build(source, bound));
  const [start = null, stop = null, step = null] = terms.map((bound) => bound?.node);
  const span: Span = [
    terms[0]?.extent[0] ?? colons[0].startOffset,
    terms.at(-1)?.extent[1] ?? endOf(colons[colons.length - 1]),
  ];
  return term({ kind: "slice", start, stop, step, span }, longestRun(terms));
}
