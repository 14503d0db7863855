/** The grammar's lines to statements, and what may be assigned to. */
import type { Line, Rows } from "../../grammar/rules.js";
import { IndexingError, type Span } from "../../runtime/errors/error.js";
import type { Augmentation, Node, Statement } from "./ast.js";
import { build, buildItem, oneOrTuple, type Reading } from "./build.js";
import { spanOf, syntaxError } from "./diagnose.js";
import { MAX_STATEMENTS } from "./limits.js";
import type { Term } from "./terms.js";

function buildRows(reading: Reading, { items, endsInComma }: Rows): Term {
  if (items.length === 1 && !endsInComma) return build(reading, items[0]);
  return oneOrTuple(
    items.map((item) => buildItem(reading, item)),
    true,
  );
}

function checkTarget(source: string, target: Node, isAugmented: boolean): void {
  const { kind, span } = target;
  if (kind === "name" || kind === "subscript" || (kind === "hole" && isAugmented)) return;
  if ((kind === "tuple" || kind === "list") && !isAugmented) {
    const [, second] = target.items.filter((item) => item.kind === "starred");
    if (second) throw syntaxError(source, second.span, "only one target can have a *");
    for (const item of target.items) checkTarget(source, item.kind === "starred" ? item.operand : item, false);
    return;
  }
  const isShape = target.kind === "attribute" && target.name === "shape";
  const fix = isShape
    ? "write x = x.reshape(…)"
    : kind === "hole" || kind === "attribute"
      ? "to write into an array, add [...]"
      : "a target is a name or a subscript; to compare, write ==";
  throw syntaxError(source, span, "this cannot be assigned to", fix);
}

function buildStatement(reading: Reading, { returns, parts, signs }: Line): Statement {
  const { source } = reading;
  const terms = parts.map((part) => buildRows(reading, part));
  const extents = [...(returns ? [spanOf(returns)] : []), ...terms.map(({ extent }) => extent)];
  const span: Span = [extents[0][0], extents[extents.length - 1][1]];
  const targets = terms.map(({ node }) => node);
  const value = targets.pop() ?? { kind: "none", span };
  if (signs.length === 0) return { kind: returns ? "return" : "evaluate", value, span };

  const augmenting = signs.find(({ image }) => image !== "=");
  if (augmenting && signs.length > 1)
    throw syntaxError(source, spanOf(augmenting), `${augmenting.image} cannot be chained`, "write two statements");
  for (const target of targets) checkTarget(source, target, !!augmenting);
  if (!augmenting) return { kind: "assign", targets, value, span };
  const operator = augmenting.image.slice(0, -1) as Augmentation["operator"];
  return { kind: "augment", target: targets[0], operator, value, span };
}

export function buildStatements(source: string, lines: readonly Line[]): Statement[] {
  if (lines.length === 0) throw syntaxError(source, [0, source.length], "the program is empty");
  if (lines.length > MAX_STATEMENTS)
    throw new IndexingError("limit", `a program has at most ${MAX_STATEMENTS} statements, not ${lines.length}`);
  const statements = lines.map((line) => buildStatement({ source, isLone: false }, line));
  const last = statements.findIndex(({ kind }) => kind === "return");
  return last < 0 ? statements : statements.slice(0, last + 1);
}
