/** The two ways to call with an index: a template with holes, or a text with bindings. */
import type { ReadOptions } from "../../runtime/output.js";
import { bindNames } from "./bindings.js";
import { ENGINE, type Held } from "./engine.js";
import type { Selected } from "./gradients.js";
import type { Sites } from "./sites.js";

/** `rest` is what follows the index among the arguments. It is taken over. */
export function select(sites: Sites, tensor: Held, index: TemplateStringsArray | string, rest: unknown[]): Selected {
  const isText = typeof index === "string";
  const site = isText ? sites.ofText(index) : sites.ofTemplate(index);
  return { site, tensor, values: bindNames(site.recipe, tensor, isText ? rest[0] : undefined, isText ? [] : rest) };
}

/** `idx` as a task of the tensor's engine. */
export function readIndex(sites: Sites, tensor: Held, index: TemplateStringsArray | string, rest: unknown[]): unknown {
  const options = typeof index === "string" ? (rest[1] as ReadOptions<Held>) : undefined;
  return tensor[ENGINE].run((operations) => {
    const { site, values } = select(sites, tensor, index, rest);
    return operations.read(site, tensor, values, options);
  });
}
