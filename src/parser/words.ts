/** What a single token means. */
import type { Word } from "../../grammar/rules.js";
import { Hole, Numeral } from "../../grammar/tokens.js";
import type { Node } from "./ast.js";
import { spanOf } from "./diagnose.js";
import { readNumeral } from "./numerals.js";

type Constant = { kind: "none" | "ellipsis" } | { kind: "boolean"; value: boolean } | { kind: "float"; text: string };

export const CONSTANTS: ReadonlyMap<string, Constant> = new Map<string, Constant>([
  ["None", { kind: "none" }],
  ["null", { kind: "none" }],
  ["np.newaxis", { kind: "none" }],
  ["tf.newaxis", { kind: "none" }],
  ["...", { kind: "ellipsis" }],
  ["…", { kind: "ellipsis" }],
  ["Ellipsis", { kind: "ellipsis" }],
  ["True", { kind: "boolean", value: true }],
  ["true", { kind: "boolean", value: true }],
  ["False", { kind: "boolean", value: false }],
  ["false", { kind: "boolean", value: false }],
  ["np.nan", { kind: "float", text: "NaN" }],
  ["np.inf", { kind: "float", text: "Infinity" }],
]);

export function readWord(source: string, token: Word): Node {
  if (token.tokenType === Numeral) return readNumeral(source, token);
  const span = spanOf(token);
  if (token.tokenType === Hole) return { kind: "hole", index: token.payload as number, span };
  return { ...(CONSTANTS.get(token.image) ?? { kind: "name", name: token.image }), span };
}
