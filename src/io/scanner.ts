/** A cursor over text, for the small parsers of `.npy` headers and of JSON. */
import { IndexingError } from "../../runtime/errors/error.js";
import { badFile, quoted } from "./errors.js";

const SPACE = /\s*/y;

/** A rank of 64, in a record, with complex numbers for items. */
const MAX_DEPTH = 66;

export class Scanner {
  private at = 0;
  private depth = 0;

  /** `subject` leads every message about the text's syntax. */
  constructor(
    private readonly text: string,
    private readonly subject: string,
  ) {}

  /** Another cursor at the same place. */
  fork(): Scanner {
    return Object.assign(new Scanner(this.text, this.subject), { at: this.at, depth: this.depth });
  }

  /** Passes white space, and gives the character after it: at the end, "". */
  peek(): string {
    const code = this.text.charCodeAt(this.at);
    if (code <= 32 || code > 126) {
      SPACE.lastIndex = this.at;
      SPACE.test(this.text);
      this.at = SPACE.lastIndex;
    }
    return this.text.charAt(this.at);
  }

  /** Passes the character if it is next. */
  accept(character: string): boolean {
    const found = this.peek() === character;
    if (found) this.at++;
    return found;
  }

  expect(character: string): void {
    if (!this.accept(character)) throw this.unexpected(`"${character}"`);
  }

  expectEnd(): void {
    if (this.peek()) throw this.unexpected("the end");
  }

  /** Passes and gives what a sticky pattern matches next. */
  match(pattern: RegExp): string | undefined {
    this.peek();
    const start = (pattern.lastIndex = this.at);
    return pattern.test(this.text) ? this.text.slice(start, (this.at = pattern.lastIndex)) : undefined;
  }

  /** Passes the string that the next character opens, and gives it as written, quotes and all. */
  string(): string {
    const quote = this.peek();
    const { text, at: start } = this;
    let end = start + 1;
    while (end < text.length && text[end] !== quote) end += text[end] === "\\" ? 2 : 1;
    if (end >= text.length) throw this.unexpected("a string with a closing quote");
    return text.slice(start, (this.at = end + 1));
  }

  /** Calls `item` for each entry of a list whose bracket was just passed. Says whether a comma ends the list. */
  list(close: string, item: () => void): boolean {
    if (++this.depth > MAX_DEPTH) throw new IndexingError("limit", `${this.subject}: brackets are nested too deeply`);
    let comma = false;
    while (!this.accept(close)) {
      item();
      comma = this.accept(",");
      if (!comma && this.peek() !== close) throw this.unexpected(`"," or "${close}"`);
    }
    this.depth--;
    return comma;
  }

  unexpected(expected: string): IndexingError {
    const { text, at } = this;
    let line = 1;
    let lineStart = 0;
    for (let end; (end = text.indexOf("\n", lineStart)) >= 0 && end < at; line++) lineStart = end + 1;
    const found = at < text.length ? quoted(text.slice(at, at + 12).trimEnd()) : "the end";
    return badFile(
      `${this.subject}: expected ${expected} at line ${line}, column ${at - lineStart + 1}, but found ${found}`,
    );
  }
}
