/**
 * Turns ``x.idx`[${h}]` `` into `x.idx(site(), h)`. `site()` gives what the tag would have got, the same frozen
 * strings at every call, with the syntax tree on them. So any other library's tag works as before.
 */
import type { TemplateLiteral } from "@babel/types";
import MagicString from "magic-string";
import { IndexingError } from "../../../runtime/errors/error.js";
import { PREPARSED, TREE_VERSION, type Preparsed } from "../../engine/preparsed.js";
import type { Expression, Script } from "../../parser/ast.js";
import { parseScript, parseTemplate } from "../../parser/parse.js";
import type { Template } from "./find.js";
import { textOf } from "./locate.js";

/** `[`, `name[` or `name.oindex[`, after any blanks and comments. Other text is taken for another library's. */
const STARTS_AS_INDEX = /^(?:\s|#.*\n)*(?:\p{ID_Continue}+\s*)?(?:\.[ov]index\s*)?\[/u;

export interface Fault {
  readonly template: TemplateLiteral;
  readonly error: IndexingError;
}

export interface Rewritten {
  readonly output: MagicString;
  /** The templates that are meant for this package and have bad syntax. They stay as they were. */
  readonly faults: readonly Fault[];
}

/**
 * A function and a bare `var` are ready before any of a module's code runs, even in a cycle of imports. That lets
 * them stand at the end, clear of a shebang and directives.
 */
function declareSite(name: string, { quasis }: TemplateLiteral, tree: Expression | Script): string {
  const cooked = quasis.map(({ value }) =>
    typeof value.cooked === "string" ? JSON.stringify(value.cooked) : "void 0",
  );
  const raw = JSON.stringify(quasis.map(({ value }) => value.raw));
  const preparsed: Preparsed = { version: TREE_VERSION, tree: JSON.stringify(tree) };
  const properties = `{ raw: { value: O.freeze(${raw}) }, ${PREPARSED}: { value: ${JSON.stringify(preparsed)} } }`;
  return `
var ${name}_strings;
function ${name}() {
  if (${name}_strings) return ${name}_strings;
  var O = globalThis.Object;
  return (${name}_strings = O.freeze(O.defineProperties([${cooked.join()}], ${properties})));
}`;
}

/** Only the texts and their delimiters are replaced, so the holes keep their comments, maps and inner templates. */
function replaceByCall(output: MagicString, name: string, { node, afterNew }: Template): void {
  for (const [k, { start, end, tail }] of node.quasi.quasis.entries()) {
    // A hole may hold a comma expression, so each gets brackets.
    const text = (k === 0 ? `(${name}()` : ")") + (tail ? ")" : ", (");
    output.update(start! - 1, end! + (tail ? 1 : 2), text);
  }
  if (afterNew) output.prependRight(node.start!, "(").appendLeft(node.end!, ")");
}

export function rewrite(code: string, templates: readonly Template[]): Rewritten {
  const output = new MagicString(code);
  const faults: Fault[] = [];
  let prefix = "__ndidx";
  while (code.includes(prefix)) prefix += "_";

  for (const [k, template] of templates.entries()) {
    const [{ quasi }, { tag }] = [template.node, template];
    const texts = quasi.quasis.map(textOf);
    try {
      output.append(declareSite(prefix + k, quasi, tag === "index" ? parseTemplate(texts) : parseScript(texts)));
      replaceByCall(output, prefix + k, template);
    } catch (error) {
      if (!(error instanceof IndexingError)) throw error;
      if (tag === "index" ? STARTS_AS_INDEX.test(texts[0]) : tag === "nd") faults.push({ template: quasi, error });
    }
  }
  return { output, faults };
}
