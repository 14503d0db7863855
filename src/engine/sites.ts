/** Finds the site of a template or a text, and parses it the first time, unless the bundler plugin has. */
import { describeValue, IndexingError } from "../../runtime/errors/error.js";
import { builtRecipe, gatherRecipe } from "../lower/indexing/gathers.js";
import { recipeOf, type ExpressionRecipe, type Recipe } from "../lower/recipe.js";
import type { Expression, Mode } from "../parser/ast.js";
import { parse, parseTemplate } from "../parser/parse.js";
import { BoundedCache, weightOf } from "../../runtime/call/cache.js";
import { preparsedTree } from "./preparsed.js";
import { Site } from "./site.js";

export type ExpressionSite = Site<ExpressionRecipe>;

export const MAX_TEXTS = 1024;

/** The texts around the holes, if `strings` are a template's. */
export function textsOf(strings: TemplateStringsArray): string[] | undefined {
  if (!Array.isArray(strings) || !Array.isArray((strings as TemplateStringsArray).raw)) return undefined;
  // A string with a bad escape is undefined; the parser finds the backslash in the raw one.
  return Array.from(strings.raw, (raw, k) => (strings[k] as string | undefined) ?? raw);
}

/** The sites of one mode. */
export class Sites {
  readonly #mode: Mode;
  readonly #templates = new WeakMap<object, ExpressionSite>();
  readonly #texts = new BoundedCache<string, ExpressionSite>(MAX_TEXTS);

  constructor(mode: Mode) {
    this.#mode = mode;
  }

  ofText(source: string): ExpressionSite {
    if (typeof source !== "string") throw notAnExpression(source);
    return (
      this.#texts.get(source) ??
      this.#texts.add(source, new Site(recipeOf(parse(source), this.#mode)), weightOf(source))
    );
  }

  ofTemplate(strings: TemplateStringsArray): ExpressionSite {
    return this.#templates.get(strings) ?? this.#addTemplate(strings);
  }

  #addTemplate(strings: TemplateStringsArray): ExpressionSite {
    const texts = textsOf(strings);
    if (!texts) throw notAnExpression(strings);
    const site = new Site(recipeOf(preparsedTree<Expression>(strings) ?? parseTemplate(texts), this.#mode));
    if (Object.isFrozen(strings)) this.#templates.set(strings, site);
    return site;
  }
}

function notAnExpression(value: unknown): IndexingError {
  const summary = `an index is a template or a string, not ${describeValue(value)}`;
  return new IndexingError("value", summary, undefined, 'write t.idx`[${i}]` or t.idx("[i]", { i })');
}

export const SITES: Readonly<Record<Mode, Sites>> = {
  numpy: /* @__PURE__ */ new Sites("numpy"),
  oindex: /* @__PURE__ */ new Sites("oindex"),
  vindex: /* @__PURE__ */ new Sites("vindex"),
};

const built = /* @__PURE__ */ new BoundedCache<string, Site>(MAX_TEXTS);

/** The site of a plan that is built from steps. `key` has to hold all that `make` depends on. */
export function builtSite(key: string, make: () => Recipe): Site {
  return built.get(key) ?? built.add(key, new Site(make()));
}

export function wholeSite(): Site {
  return builtSite("whole", () => builtRecipe([], () => [], "view"));
}

export function copySite(): Site {
  return builtSite("copy", () => builtRecipe([], () => []));
}

export function gatherSite(axis: number, batchDims: number): Site {
  return builtSite(`gather ${axis} ${batchDims}`, () => gatherRecipe(axis, batchDims));
}
