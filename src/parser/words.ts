/** What a single token means. */
import type { Word } from "../../grammar/rules.js";
import { Hole, Numeral, Text } from "../../grammar/tokens.js";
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

/** Python's own functions. In a lone subscript, any other name that is called is NumPy's. */
export const BUILTINS: readonly string[] =
  "len abs min max sum any all int float bool complex round range slice tuple list dict divmod".split(" ");

export const MODULES: readonly string[] = ["np", "numpy", "jnp", "math", "torch", "tf"];

export function readWord(source: string, token: Word): Node {
  if (token.tokenType === Numeral) return readNumeral(source, token);
  const span = spanOf(token);
  if (token.tokenType === Text) return { kind: "string", text: token.image.replace(/^("""|.)([^]*)\1$/, "$2"), span };
  if (token.tokenType === Hole) return { kind: "hole", index: token.payload as number, span };
  return { ...(CONSTANTS.get(token.image) ?? { kind: "name", name: token.image }), span };
}
