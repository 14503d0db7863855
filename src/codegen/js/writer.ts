/** Builds the text of a function: nested blocks, fresh names, and constants declared as far out as they can be. */
import type * as support from "../../../runtime/support.js";

export type Import = keyof typeof support;

/** Each variable of a function takes room on the stack, so a kernel with more cannot be called. */
export const MAX_NAMES = 10_000;

export interface KernelText {
  /** One function declaration. */
  readonly code: string;
  /** The names that it expects of the runtime. */
  readonly imports: readonly Import[];
  /** How many variables it declares. */
  readonly names: number;
}

interface Block {
  readonly lines: string[];
  /** The coordinate that this block's loop runs over, if it is one. */
  readonly axis: number | undefined;
  /** The constants declared here, by their code and by any other key that they were given. */
  readonly names: Map<unknown, string>;
}

export class Writer {
  readonly #imports = new Set<Import>();
  readonly #blocks: Block[] = [{ lines: [], axis: undefined, names: new Map() }];
  readonly #taken = new Map<string, number>();

  use(name: Import): string {
    this.#imports.add(name);
    return name;
  }

  /** The label, or from its second use on the label and a number. */
  fresh(label: string): string {
    const count = (this.#taken.get(label) ?? 0) + 1;
    this.#taken.set(label, count);
    return count === 1 ? label : `${label}${/\d$/.test(label) ? "_" : ""}${count}`;
  }

  /** The depth of the innermost open loop over one of `axes`, or 0. Without `axes`, of any loop. */
  depthOf(axes?: readonly number[]): number {
    if (axes?.length === 0) return 0;
    return Math.max(
      0,
      this.#blocks.findLastIndex(({ axis }) => axis !== undefined && (axes?.includes(axis) ?? true)),
    );
  }

  line(text: string, depth: number = this.#blocks.length - 1): void {
    this.#blocks[depth].lines.push("  ".repeat(depth + 1) + text);
  }

  block(header: string, body: () => void, axis?: number): void {
    const block: Block = { lines: [], axis, names: new Map() };
    this.#blocks.push(block);
    body();
    this.#blocks.pop();
    const [first] = block.lines;
    const isSimple = block.lines.length === 1 && !first.includes("\n") && !/^\s*(for|if|const) /.test(first);
    if (isSimple && header.length + first.length < 110) this.line(`${header} ${first.trim()}`);
    else this.line([`${header} {`, ...block.lines, `${"  ".repeat(this.#blocks.length)}}`].join("\n"));
  }

  /** Runs `body` under an `if`, or as it is where there are no conditions. */
  when(conditions: readonly string[], body: () => void): void {
    if (conditions.length === 0) body();
    else this.block(`if (${conditions.join(" && ")})`, body);
  }

  /** The name that `key` was given in an open block. */
  find(key: unknown): string | undefined {
    for (const { names } of this.#blocks) {
      const name = names.get(key);
      if (name !== undefined) return name;
    }
    return undefined;
  }

  /** Names pure code, once. An outer block gets the declaration before the block that is being written. */
  constant(label: string, code: string, depth: number = this.#blocks.length - 1, key?: unknown): string {
    let name = /^[\w$]+$/.test(code) ? code : this.find(code);
    if (name === undefined) {
      name = this.fresh(label);
      this.line(`const ${name} = ${code};`, depth);
      this.#blocks[depth].names.set(code, name);
    }
    if (key !== undefined) this.#blocks[depth].names.set(key, name);
    return name;
  }

  /** Declares something that is made anew, or that changes. */
  declare(keyword: "const" | "let", label: string, code: string): string {
    const name = this.fresh(label);
    this.line(`${keyword} ${name} = ${code};`);
    return name;
  }

  /** Declares an array with a line for each item. */
  declareList(label: string, items: readonly string[]): string {
    const indent = "  ".repeat(this.#blocks.length);
    return this.declare("const", label, `[\n${items.map((item) => `${indent}  ${item},\n`).join("")}${indent}]`);
  }

  finish(header: string): KernelText {
    const names = [...this.#taken.values()].reduce((sum, count) => sum + count, 0);
    return {
      code: [`${header} {`, ...this.#blocks[0].lines, "}"].join("\n"),
      imports: [...this.#imports].sort(),
      names,
    };
  }
}

/** The only way that a user's text enters code: as a string literal that is safe in a script element too. */
export function quote(text: string): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(/[\u2028\u2029]|<(?=[/!a-z])/gi, escape);
}
