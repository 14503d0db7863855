/** Nodes under construction, and how a row of them is grouped by precedence. */
import type { Word } from "../../grammar/rules.js";
import { IndexingError, type Span } from "../../runtime/errors/error.js";
import type { BinaryOperator, ChainNode, ComparisonOperator, LogicalOperator, Node, UnaryOperator } from "./ast.js";
import { BRANCH_FIX, quote, spanOf, syntaxError } from "./diagnose.js";
import { MAX_RUN } from "./limits.js";
import { CHOICE, COMPARISON, NOT, PRECEDENCE, UNARY } from "./operators.js";

export interface Term {
  readonly node: Node;
  /** The node's span, with any parentheses around it. */
  readonly extent: Span;
  /** The most operators and subscripts on any path down from the node. A subscript does not count for its own index. */
  readonly run: number;
}

export function term(node: Node, run: number = 0): Term {
  return { node, extent: node.span, run };
}

export function longestRun(terms: readonly (Term | undefined)[]): number {
  return terms.reduce((run, each) => Math.max(run, each?.run ?? 0), 0);
}

/** The run of `run` steps and one more, which is written at `token`. */
export function lengthen(source: string, run: number, token: Word): number {
  if (run < MAX_RUN) return run + 1;
  const place = { source, span: spanOf(token) };
  throw new IndexingError("limit", `more than ${MAX_RUN} operators or subscripts in a row`, place);
}

function operatorOf({ image }: Word): string {
  return image === "−" ? "-" : image;
}

function precedenceOf(token: Word): number {
  return token.image === "if" ? CHOICE : (PRECEDENCE[operatorOf(token) as BinaryOperator] ?? 0);
}

/** Operands and operators in the order in which they are written. */
export type Piece = Term | Word;

class Row {
  readonly #source: string;
  readonly #pieces: readonly Piece[];
  #next = 0;

  constructor(source: string, pieces: readonly Piece[]) {
    this.#source = source;
    this.#pieces = pieces;
  }

  whole(): Term {
    const result = this.#climb(CHOICE, 0);
    const rest = this.#peek();
    if (rest) throw syntaxError(this.#source, spanOf(rest), "this else has no if", BRANCH_FIX);
    return result;
  }

  /** The operator after an operand. */
  #peek(): Word | undefined {
    return this.#pieces[this.#next] as Word | undefined;
  }

  /** All that binds at least as tightly as `lowest`. `depth` operators are waiting for it. */
  #climb(lowest: number, depth: number): Term {
    const first = this.#next;
    let left = this.#operand(lowest, depth);
    for (let token = this.#peek(); token && precedenceOf(token) >= lowest; token = this.#peek()) {
      const [level, deeper] = [precedenceOf(token), lengthen(this.#source, depth, token)];
      this.#next++;
      if (level === CHOICE) left = this.#choice(left, token, deeper);
      else if (level === COMPARISON) left = this.#comparison(left, token, deeper, first);
      else left = this.#join(left, token, this.#climb(token.image === "**" ? UNARY : level + 1, deeper));
    }
    return left;
  }

  #operand(lowest: number, depth: number): Term {
    const piece = this.#pieces[this.#next++];
    if ("node" in piece) return piece;
    const level = piece.image === "not" ? NOT : piece.image === "*" ? CHOICE : UNARY;
    if (level < lowest) {
      const [summary, fix] =
        level === NOT
          ? [`"not" cannot stand after an operator`, "write (not …)"]
          : [`a value is missing before "*"`, undefined];
      throw syntaxError(this.#source, spanOf(piece), summary, fix);
    }
    const { node, extent, run } = this.#climb(level === CHOICE ? NOT : level, lengthen(this.#source, depth, piece));
    const span: Span = [piece.startOffset, extent[1]];
    const operator = operatorOf(piece) as UnaryOperator;
    return term(
      level === CHOICE ? { kind: "starred", operand: node, span } : { kind: "unary", operator, operand: node, span },
      lengthen(this.#source, run, piece),
    );
  }

  #join(left: Term, token: Word, right: Term, operator: string = operatorOf(token)): Term {
    const sides = { left: left.node, right: right.node, span: [left.extent[0], right.extent[1]] as const };
    return term(
      /^[a-z]/.test(operator)
        ? { kind: "logical", operator: operator as LogicalOperator, ...sides }
        : { kind: "binary", operator: operator as BinaryOperator, ...sides },
      lengthen(this.#source, longestRun([left, right]), token),
    );
  }

  #choice(ifTrue: Term, token: Word, depth: number): Term {
    const condition = this.#climb(CHOICE + 1, depth);
    if (this.#peek()?.image !== "else")
      throw syntaxError(this.#source, spanOf(token), "this if has no else", BRANCH_FIX);
    this.#next++;
    const ifFalse = this.#climb(CHOICE, depth);
    const span: Span = [ifTrue.extent[0], ifFalse.extent[1]];
    return term(
      { kind: "choice", condition: condition.node, ifTrue: ifTrue.node, ifFalse: ifFalse.node, span },
      lengthen(this.#source, longestRun([ifTrue, condition, ifFalse]), token),
    );
  }

  /** `first` is the number of the piece with which `left` begins. */
  #comparison(left: Term, token: Word, depth: number, first: number): Term {
    const isNegated = token.image === "is" && this.#peek()?.image === "not";
    if (isNegated) this.#next++;
    const [operands, tokens] = [[left, this.#climb(COMPARISON + 1, depth)], [token]];
    let run = longestRun(operands);
    for (let next = this.#peek(); next && precedenceOf(next) === COMPARISON; next = this.#peek()) {
      if (token.image === "is" || next.image === "is")
        throw syntaxError(this.#source, spanOf(next), `${quote("is")} cannot be chained`, "add parentheses");
      this.#next++;
      tokens.push(next);
      operands.push(this.#climb(COMPARISON + 1, depth));
      run = lengthen(this.#source, Math.max(run, operands[tokens.length].run), next);
    }
    if (tokens.length === 1) return this.#join(left, token, operands[1], isNegated ? "is not" : token.image);
    const span: Span = [left.extent[0], operands[tokens.length].extent[1]];
    const slip = slipOf(this.#source, this.#pieces.slice(first, this.#next), tokens, span);
    const operators = tokens.map(({ image }) => image as ComparisonOperator);
    const items = operands.map(({ node }) => node);
    return term({ kind: "chain", operators, items, slip, span }, lengthen(this.#source, run, token));
  }
}

/** Python joins chained comparisons with `and`, which arrays refuse. `a > 1 & a < 5` is one too: `a > (1 & a) < 5`. */
function slipOf(source: string, pieces: readonly Piece[], tokens: readonly Word[], span: Span): ChainNode["slip"] {
  const [first, second] = tokens.slice(0, 2).map((token) => pieces.indexOf(token));
  const before = (token: Word): string => `(${source.slice(span[0], token.startOffset).trim()})`;
  const after = (token: Word): string => `(${source.slice(spanOf(token)[1], span[1]).trim()})`;
  const isQuotable = tokens.length === 2 && /^[^#\r\n]{0,60}$/.test(source.slice(...span));
  const joint = pieces
    .slice(first, second)
    .find((piece): piece is Word => "image" in piece && /[&|^]/.test(piece.image));
  if (!joint) {
    const fix = isQuotable ? `${before(tokens[1])} & ${after(tokens[0])}` : "each in parentheses, joined by &";
    return ["comparisons of arrays cannot be chained", `write ${fix}`];
  }
  const fix = isQuotable ? `${before(joint)} ${joint.image} ${after(joint)}` : "each comparison in parentheses";
  return [`"${joint.image}" binds tighter than a comparison, so these comparisons are chained`, `write ${fix}`];
}

/** Groups a row as Python does. */
export function groupRow(source: string, pieces: readonly Piece[]): Term {
  return new Row(source, pieces).whole();
}
