/** How a template that the bundler plugin has parsed carries its syntax tree. */
import type { Expression, Script } from "../parser/ast.js";

/** The strings of such a template have a `Preparsed` under this name, beside `raw`. */
export const PREPARSED = "ndidx";

/** Goes up whenever the syntax tree changes its form. Bundles outlive versions of this package. */
export const TREE_VERSION = 2;

export interface Preparsed {
  readonly version: number;
  /** An `Expression` or a `Script` as JSON. As a literal, a deep one would overflow the stack of a bundler. */
  readonly tree: string;
}

/** The tree that `strings` carry, if it has the form that this version reads. */
export function preparsedTree<Tree extends Expression | Script>(strings: TemplateStringsArray): Tree | undefined {
  const found = (strings as { readonly [PREPARSED]?: Preparsed })[PREPARSED];
  return found?.version === TREE_VERSION ? (JSON.parse(found.tree) as Tree) : undefined;
}
