/** The two ways to call with a program: a template with holes, or a text with bindings. */
import { BoundedCache, weightOf } from "../../runtime/call/cache.js";
import { describeValue, IndexingError } from "../../runtime/errors/error.js";
import { preparsedTree } from "../engine/preparsed.js";
import { ScriptSite, type Target } from "../engine/script.js";
import { MAX_TEXTS, textsOf } from "../engine/sites.js";
import type { Script } from "../parser/ast.js";
import { parseScript } from "../parser/parse.js";

/** Anything but an object is let through, since `array.map(compiled)` passes a number. */
export function refuseOptions(options: unknown): void {
  if (typeof options === "object" && Object.values(options ?? {}).some((value) => value !== undefined))
    throw new IndexingError("value", "a program takes no options", undefined, "they are for a lone subscript");
}

/** The call sites of one target. */
export class ScriptSites<Call> {
  readonly #target: Target<Call>;
  readonly #templates = new WeakMap<object, ScriptSite<Call>>();
  readonly #texts = new BoundedCache<string, ScriptSite<Call>>(MAX_TEXTS);

  constructor(target: Target<Call>) {
    this.#target = target;
  }

  /** A site that is not kept. */
  ofScript(script: Script): ScriptSite<Call> {
    return new ScriptSite(script, this.#target);
  }

  ofText(text: string): ScriptSite<Call> {
    return this.#texts.get(text) ?? this.#texts.add(text, this.ofScript(parseScript([text])), weightOf(text));
  }

  ofTemplate(strings: TemplateStringsArray): ScriptSite<Call> {
    return this.#templates.get(strings) ?? this.#addTemplate(strings);
  }

  #addTemplate(strings: TemplateStringsArray): ScriptSite<Call> {
    const pieces = textsOf(strings);
    if (!pieces) {
      const summary = `a program is a template or a string, not ${describeValue(strings)}`;
      throw new IndexingError("value", summary, undefined, 'write nd`${a} + 1` or nd("a + 1", { a })');
    }
    const site = this.ofScript(preparsedTree<Script>(strings) ?? parseScript(pieces));
    if (Object.isFrozen(strings)) this.#templates.set(strings, site);
    return site;
  }
}
