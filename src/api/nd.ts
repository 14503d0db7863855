/** Runs whole lines of Python. */
import { BoundedCache, weightOf } from "../../runtime/call/cache.js";
import { describeValue, IndexingError } from "../../runtime/errors/error.js";
import { withLine } from "../../runtime/errors/lines.js";
import { preparsedTree } from "../engine/preparsed.js";
import { ScriptSite } from "../engine/script.js";
import { MAX_TEXTS, textsOf } from "../engine/sites.js";
import type { Script } from "../parser/ast.js";
import { parseScript } from "../parser/parse.js";
import { bindOperands } from "./bindings.js";
import { Tensor } from "./tensor.js";
import type { Bindings, ProgramOperand } from "./types.js";

const templates = /* @__PURE__ */ new WeakMap<object, ScriptSite>();
const texts = /* @__PURE__ */ new BoundedCache<string, ScriptSite>(MAX_TEXTS);

export function siteOfScript(script: Script): ScriptSite {
  return new ScriptSite(script, Tensor);
}

function addTemplate(strings: TemplateStringsArray): ScriptSite {
  const pieces = textsOf(strings);
  if (!pieces) {
    const summary = `a program is a template or a string, not ${describeValue(strings)}`;
    throw new IndexingError("value", summary, undefined, 'write nd`${a} + 1` or nd("a + 1", { a })');
  }
  const site = siteOfScript(preparsedTree<Script>(strings) ?? parseScript(pieces));
  if (Object.isFrozen(strings)) templates.set(strings, site);
  return site;
}

/** Anything but an object is let through, since `array.map(compiled)` passes a number. */
export function refuseOptions(options: unknown): void {
  if (typeof options === "object" && Object.values(options ?? {}).some((value) => value !== undefined))
    throw new IndexingError("value", "a program takes no options", undefined, "they are for a lone subscript");
}

export function runScript(site: ScriptSite, holes: unknown[], bindings: unknown): unknown {
  try {
    return site.run(bindOperands(site.uses, holes, bindings));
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
  refuseOptions(rest[1]);
  const site = texts.get(program) ?? texts.add(program, siteOfScript(parseScript([program])), weightOf(program));
  return runScript(site, [], rest[0]);
}
