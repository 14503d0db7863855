/** How text is set for an output: in colour and at its width on a terminal, and plainly anywhere else. */
import { PLAIN, type Style, type Tone } from "../inspect/layout.js";

const CODES: Record<Tone, number> = { title: 1, faint: 2, mark: 32, item: 36 };

function colour(tone: Tone, text: string): string {
  return `\x1b[${CODES[tone]}m${text}\x1b[0m`;
}

export function styleFor(output: object, { NO_COLOR, TERM }: NodeJS.ProcessEnv = process.env): Style {
  const { isTTY, columns } = output as { isTTY?: boolean; columns?: number };
  if (!isTTY) return PLAIN;
  return { width: columns || PLAIN.width, paint: NO_COLOR || TERM === "dumb" ? PLAIN.paint : colour };
}
