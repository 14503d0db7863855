/** Runs whole lines of Python. */
import type { Strided } from "../../runtime/array/strided.js";
import { BoundedCache, weightOf } from "../../runtime/call/cache.js";
import { describeValue, IndexingError } from "../../runtime/errors/error.js";
import { withLine } from "../../runtime/errors/lines.js";
import { UNBOUND } from "../engine/bound.js";
import { preparsedTree } from "../engine/preparsed.js";
import { ScriptSite } from "../engine/script.js";
import { MAX_TEXTS, textsOf } from "../engine/sites.js";
import type { Script } from "../parser/ast.js";
import { parseScript } from "../parser/parse.js";
import { checkBindings, miscounted } from "./bindings.js";
import { Tensor } from "./tensor.js";
import type { Bindings, ProgramOperand } from "./types.js";

const templates = /* @__PURE__ */ new WeakMap<object, ScriptSite>();
const texts = /* @__PURE__ */ new BoundedCache<string, ScriptSite>(MAX_TEXTS);

export function siteOfScript(script: Script): ScriptSite {
  return new ScriptSite(script, Tensor as typeof Strided);
}

function parsed(pieces: readonly string[]): Script {
  try {
    return parseScript(pieces);
  } catch (error) {
    throw withLine(error, pieces.join("${…}"));
  }
}

function addTemplate(strings: TemplateStringsArray): ScriptSite {
  const pieces = textsOf(strings);
  if (!pieces) {
    const summary = `a program is a template or a string, not ${describeValue(strings)}`;
    throw new IndexingError("value", summary, undefined, 'write nd`${a} + 1` or nd("a + 1", { a })');
  }
  const site = siteOfScript(preparsedTree<Script>(strings) ?? parsed(pieces));
  if (Object.isFrozen(strings)) templates.set(strings, site);
  return site;
}

/** Appends the values of the names to those of the holes. A name that is not bound may still be one of Python's. */
export function bindOperands(
  { uses: { operands } }: Pick<ScriptSite, "uses">,
  values: unknown[],
  bindings: unknown,
): unknown[] {
  checkBindings(bindings);
  if (values.length > 0 && operands[values.length - 1]?.kind !== "hole") throw miscounted();
  for (let slot = values.length; slot < operands.length; slot++) {
    const operand = operands[slot];
    if (operand.kind === "hole") throw miscounted();
    values.push(bindings && Object.hasOwn(bindings, operand.name) ? bindings[operand.name] : UNBOUND);
  }
  return values;
}

export function runScript(site: ScriptSite, holes: unknown[], bindings: unknown): unknown {
  try {
    return site.run(bindOperands(site, holes, bindings));
  } catch (error) {
    throw withLine(error, site.script.source);
  }
}

/**
 * Runs straight-line Python with NumPy's meaning, and gives the value of its last statement. The text does not show
 * TypeScript what that is, so say it if it is no tensor: `nd<number>`.
 */
export function nd<Result = Tensor>(strings: TemplateStringsArray, ...holes: ProgramOperand[]): Result;
export function nd<Result = Tensor>(source: string, bindings?: Bindings<ProgramOperand>): Result;
export function nd(program: TemplateStringsArray | string, ...rest: unknown[]): unknown {
  if (typeof program !== "string") return runScript(templates.get(program) ?? addTemplate(program), rest, undefined);
  const site = texts.get(program) ?? texts.add(program, siteOfScript(parsed([program])), weightOf(program));
  return runScript(site, [], rest[0]);
}
