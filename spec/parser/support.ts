import { IndexingError } from "../../runtime/errors/error.js";
import { parse } from "../../src/parser/parse.js";

export const indexOf = (text) => parse(`a[${text}]`).root.index;

export const withoutSpans = (node) =>
  JSON.parse(JSON.stringify(node, (key, value) => (key === "span" ? undefined : value)));

export function errorOf(run) {
  try {
    run();
  } catch (error) {
    if (error instanceof IndexingError) return error;
    throw error;
  }
  throw new Error("nothing was thrown");
}
