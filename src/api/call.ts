/** The two ways to call with an index: a template with holes, or a text with bindings. */
import { bindNames } from "./bindings.js";
import type { Held } from "./engine.js";
import type { Selected } from "./gradients.js";
import type { Sites } from "./sites.js";

/** `rest` is what follows the index among the arguments. It is taken over. */
export function select(sites: Sites, tensor: Held, index: TemplateStringsArray | string, rest: unknown[]): Selected {
  const isText = typeof index === "string";
  const site = isText ? sites.ofText(index) : sites.ofTemplate(index);
  return { site, tensor, values: bindNames(site.recipe, tensor, isText ? rest[0] : undefined, isText ? [] : rest) };
}
