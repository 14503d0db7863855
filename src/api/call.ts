/** The two ways to call with an index: a template with holes, or a text with bindings and options. */
import { checkOptions, UPDATE_OPTIONS } from "../../runtime/call/options.js";
import { READ_OPTIONS } from "../../runtime/call/output.js";
import { bindBeside, bindNames } from "./bindings.js";
import { ENGINE, safeFor, type Held } from "../engine/engine.js";
import type { Selected } from "./gradients.js";
import type { Sites } from "../engine/sites.js";
import type { SelectionOptions } from "./types.js";

const SELECTION_OPTIONS = [...new Set([...READ_OPTIONS, ...UPDATE_OPTIONS])];

/** `rest` is what follows the index among the arguments. It is taken over. */
function bind(sites: Sites, tensor: Held, index: TemplateStringsArray | string, rest: unknown[]): Selected {
  const isText = typeof index === "string";
  const site = isText ? sites.ofText(index) : sites.ofTemplate(index);
  const values = isText ? bindBeside(site.recipe, tensor, rest[0]) : bindNames(site.recipe, tensor, undefined, rest);
  return {
    site: site.spreadOver(values),
    tensor,
    values,
    options: isText ? (rest[1] as SelectionOptions<Held>) : undefined,
  };
}

/** The arguments of `at`. */
export function select(sites: Sites, tensor: Held, index: TemplateStringsArray | string, rest: unknown[]): Selected {
  const selected = bind(sites, tensor, index, safeFor(tensor[ENGINE], rest));
  checkOptions(selected.options, SELECTION_OPTIONS);
  return selected;
}

/** `idx` as a task of the tensor's engine. */
export function readIndex(sites: Sites, tensor: Held, index: TemplateStringsArray | string, rest: unknown[]): unknown {
  const kept = safeFor(tensor[ENGINE], rest);
  return tensor[ENGINE].run((operations) => {
    const { site, values, options } = bind(sites, tensor, index, kept);
    return operations.read(site, tensor, values, options);
  });
}
