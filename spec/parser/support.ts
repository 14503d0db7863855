import { IndexingError } from "../../runtime/errors/error.js";
import { parse } from "../../src/parser/parse.js";

export const indexOf = (text) => parse(`a[${text}]`).root.index;

/** Without what depends on how the text is written. */
export const withoutSpans = (node) =>
  JSON.parse(JSON.stringify(node, (key, value) => (key === "span" || key === "slip" ? undefined : value)));

export function errorOf(run) {
  try {
    run();
  } catch (error) {
    if (error instanceof IndexingError) return error;
    throw error;
  }
  throw new Error("nothing was thrown");
}

/** A node or a statement in prefix notation, so that its grouping shows. */
export function outline(node) {
  if (node === null) return "_";
  const { kind, operator, operators, name, mode, text, ...parts } = withoutSpans(node);
  if (!kind) return `${name}=${outline(parts.value)}`;
  if (kind === "hole" || kind === "boolean") return kind === "hole" ? `$${parts.index}` : String(parts.value);
  const label =
    kind === "augment" ? `${operator}=` : (operator ?? operators?.join(" ") ?? name ?? mode ?? text ?? kind);
  return Object.keys(parts).length ? `(${[label, ...Object.values(parts).flat().map(outline)].join(" ")})` : label;
}
