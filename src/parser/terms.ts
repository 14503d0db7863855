/** Nodes under construction, and how a row of them is grouped by precedence. */
import type { Word } from "../../grammar/rules.js";
import { IndexingError, type Span } from "../../runtime/errors/error.js";
import type { BinaryOperator, Node } from "./ast.js";
import { spanOf, syntaxError } from "./diagnose.js";
import { MAX_RUN } from "./limits.js";
import { COMPARISON, PRECEDENCE } from "./operators.js";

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

/** The run of `run` steps and one more, which is written at `token`. */
export function lengthen(source: string, run: number, token: Word): number {
  if (run < MAX_RUN) return run + 1;
  const place = { source, span: spanOf(token) };
  throw new IndexingError("limit", `more than ${MAX_RUN} operators or subscripts in a row`, place);
}

export function operatorOf({ image }: Word): string {
  return image === "−" ? "-" : image;
}

function precedenceOf(token: Word): number {
  return PRECEDENCE[operatorOf(token) as BinaryOperator];
}

/** Groups `operands[0] operators[0] operands[1] …` as Python does. */
export function groupRow(source: string, operands: readonly Term[], operators: readonly Word[]): Term {
  refuseChainedComparison(source, operands, operators);
  let next = 0;
  const climb = (lowest: number): Term => {
    let left = operands[next];
    while (next < operators.length && precedenceOf(operators[next]) >= lowest) {
      const token = operators[next++];
      const right = climb(precedenceOf(token) + 1);
      const operator = operatorOf(token) as BinaryOperator;
      const span: Span = [left.extent[0], right.extent[1]];
      const run = lengthen(source, Math.max(left.run, right.run), token);
      left = term({ kind: "binary", operator, left: left.node, right: right.node, span }, run);
    }
    return left;
  };
  return climb(COMPARISON);
}

/** Python joins chained comparisons with `and`, which arrays refuse. `a > 1 & a < 5` is one too: `a > (1 & a) < 5`. */
function refuseChainedComparison(source: string, operands: readonly Term[], operators: readonly Word[]): void {
  const compares = (token: Word): boolean => precedenceOf(token) === COMPARISON;
  const first = operators.findIndex(compares);
  const second = operators.findIndex((token, at) => at > first && compares(token));
  if (second < 0) return;

  const last = operands.length - 1;
  const span: Span = [operands[0].extent[0], operands[last].extent[1]];
  const text = (from: number, to: number): string =>
    `(${source.slice(operands[from].extent[0], operands[to].extent[1])})`;
  const quotable = operators.findLastIndex(compares) === second && /^[^#\r\n]{0,60}$/.test(source.slice(...span));
  const joint = operators.findIndex((token, at) => at > first && at < second && "&|^".includes(token.image));
  if (joint < 0) {
    const fix = quotable ? `${text(0, second)} & ${text(first + 1, last)}` : "each in parentheses, joined by &";
    throw syntaxError(source, span, "comparisons cannot be chained", `write ${fix}`);
  }
  const { image } = operators[joint];
  const fix = quotable ? `${text(0, joint)} ${image} ${text(joint + 1, last)}` : "each comparison in parentheses";
  throw syntaxError(
    source,
    span,
    `"${image}" binds tighter than a comparison, so these comparisons are chained`,
    `write ${fix}`,
  );
}
