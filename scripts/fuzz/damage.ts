/** Small edits to a text, or to a file held as one character for each byte. */
import type { Choices } from "../../spec/support/random.js";

/** One to three edits. `tokens` are what the format's parser looks for. */
export function damage(choose: Choices, text: string, tokens: readonly string[]): string {
  for (let edits = choose.between(1, 3); edits > 0; edits--) {
    const start = choose.below(text.length + 1);
    const end = start + choose.below(9);
    const [before, span, after] = [text.slice(0, start), text.slice(start, end), text.slice(end)];
    text = choose.of([
      (): string => before + String.fromCharCode(choose.below(256)) + text.slice(start + 1),
      (): string => before + choose.of(["\0", "\xff"]).repeat(span.length) + after,
      (): string => before + choose.of(tokens) + span + after,
      (): string => before + choose.of(tokens) + after,
      (): string => before + span.repeat(choose.of([0, 0, 2, 100])) + after,
      (): string => before,
    ])();
  }
  return text;
}
