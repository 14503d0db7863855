/** The library's hints speak of bindings and options. Here they speak of flags. */
import type { IndexingError } from "../../runtime/errors/error.js";

/** A hint ends its message. */
const REWORDINGS: readonly (readonly [RegExp, string])[] = [
  [
    /^((?:line \d+: )?the name (\S+) is not defined.*)give it a binding(?:, or pass its value in a \S+)?$/s,
    '$1give it with --arg "$2=…": a file, JSON or a type',
  ],
  [/make it with \{ dtype: "int32" \}$/, "give its --arg whole numbers, or a type such as int32[3]"],
  [/with bounds: "fill"$/, "with --bounds fill"],
];

export function forCommandLine({ name, message }: IndexingError): string {
  return `${name}: ${REWORDINGS.reduce((text, [hint, reworded]) => text.replace(hint, reworded), message)}`;
}
