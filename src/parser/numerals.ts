/** Python's number literals. */
import type { Word } from "../../grammar/rules.js";
import { MAX_DIGITS, tooManyDigits } from "../../runtime/scalar/math.js";
import type { NumberNode } from "./ast.js";
import { quote, spanOf, syntaxError } from "./diagnose.js";

export function readNumeral(source: string, token: Word): NumberNode {
  const node = readDigits(source, token);
  if (node.kind === "integer" && node.text.length > MAX_DIGITS) throw tooManyDigits({ source, span: node.span });
  return node;
}

function readDigits(source: string, token: Word): NumberNode {
  const { image } = token;
  const span = spanOf(token);
  if (/^(?:0|[1-9]\d*)$/.test(image)) return { kind: "integer", text: image, span };

  const invalid = `${quote(image)} is not a valid number`;
  const hasBase = /^0[box]/i.test(image);
  if ((hasBase ? /^0._?$|__|_$/ : /(?<!\d)_|_(?!\d)/).test(image)) {
    throw syntaxError(
      source,
      span,
      invalid,
      image.includes("_") ? "an underscore goes between two digits" : "digits are missing",
    );
  }
  const text = image.replaceAll("_", "").replace("−", "-");
  if (/^0(?:0*|b[01]+|o[0-7]+|x[\da-f]+)$/i.test(text)) {
    const value = BigInt(text);
    // Writing a long one in decimal would take long. Four bits hold more than a digit.
    if (value >> BigInt(4 * MAX_DIGITS)) throw tooManyDigits({ source, span });
    return { kind: "integer", text: String(value), span };
  }
  if (/^[1-9]\d*$/.test(text)) return { kind: "integer", text, span };
  if (/^\d+$/.test(text)) {
    throw syntaxError(source, span, "an integer cannot begin with 0", "drop the leading zeros, or write 0o for octal");
  }
  const [, digits, unit] = /^((?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)(j?)$/i.exec(text) ?? [];
  if (digits) return { kind: unit ? "imaginary" : "float", text: digits, span };
  throw syntaxError(
    source,
    span,
    invalid,
    /^\d+n$/.test(text) ? "drop the n: integers are exact at any size" : undefined,
  );
}
