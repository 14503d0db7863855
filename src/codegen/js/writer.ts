/** Builds the text of a function: nested blocks, fresh names, and constants declared as far out as they can be. */
import { IndexingError } from "../../../runtime/errors.js";
import type * as support from "../../../runtime/support.js";

export type Import = keyof typeof support;

/** Each variable of a function takes room on the stack, so a kernel with more cannot be called. */
const MAX_NAMES = 10_000;

/** Writing stops as soon as there are too many. */
export function limitKernel(count: number, what: "variables" | "checks"): void {
  if (count > MAX_NAMES) throw new IndexingError("limit", `the kernel would have more than ${MAX_NAMES} ${what}`);
}

export interface KernelText {
  /** One function declaration. */
  readonly code: string;
  /** The names that it expects of the runtime. */
  readonly imports: readonly Import[];
}

interface Block {
  readonly lines: string[];
  /** The coordinate that this block's loop runs over, if it is one. */
  readonly axis: number | undefined;
  /** The keys of the constants that are declared here. */
  readonly keys: unknown[];
}

function braced(header: string, { lines }: Block, depth: number): string {
  return `${header} {\n${lines.join("\n")}${lines.length > 0 ? "\n" : ""}${"  ".repeat(depth)}}`;
}

export class Writer {
  readonly #imports = new Set<Import>();
  readonly #blocks: Block[] = [{ lines: [], axis: undefined, keys: [] }];
  readonly #taken = new Map<string, number>();
  #variables = 0;
  /** The constants of the open blocks, by their code and by any other key that they were given. */
  readonly #names = new Map<unknown, string>();

  use(name: Import): string {
    this.#imports.add(name);
    return name;
  }

  /** The label, or from its second use on the label and a number. */
  fresh(label: string): string {
    limitKernel(++this.#variables, "variables");
    const count = (this.#taken.get(label) ?? 0) + 1;
    this.#taken.set(label, count);
    return count === 1 ? label : `${label}${/\d$/.test(label) ? "_" : ""}${count}`;
  }

  /** The depth of the innermost open loop over one of `axes`, or 0. Without `axes`, of any loop. */
  depthOf(axes?: readonly number[]): number {
    if (axes?.length === 0) return 0;
    for (let depth = this.#blocks.length - 1; depth > 0; depth--) {
      const { axis } = this.#blocks[depth];
      if (axis !== undefined && (!axes || axes.includes(axis))) return depth;
    }
    return 0;
  }

  line(text: string, depth: number = this.#blocks.length - 1): void {
    this.#blocks[depth].lines.push("  ".repeat(depth + 1) + text);
  }

  block(header: string, body: () => void, axis?: number): void {
    const block: Block = { lines: [], axis, keys: [] };
    this.#blocks.push(block);
    body();
    this.#blocks.pop();
    block.keys.forEach((key) => this.#names.delete(key));
    const first = block.lines[0];
    const isSimple = block.lines.length === 1 && !first.includes("\n") && !/^\s*(for|if|const) /.test(first);
    if (isSimple && header.length + first.length < 110) this.line(`${header} ${first.trim()}`);
    else this.line(braced(header, block, this.#blocks.length));
  }

  /** Runs `body` under an `if`, or as it is where there are no conditions. */
  when(conditions: readonly string[], body: () => void): void {
    if (conditions.length === 0) body();
    else this.block(`if (${conditions.join(" && ")})`, body);
  }

  /** The name that `key` was given in an open block. */
  find(key: unknown): string | undefined {
    return this.#names.get(key);
  }

  #remember(key: unknown, name: string, depth: number): void {
    if (this.#names.has(key)) return;
    this.#names.set(key, name);
    this.#blocks[depth].keys.push(key);
  }

  /** Names pure code, once. An outer block gets the declaration before the block that is being written. */
  constant(label: string, code: string, depth: number = this.#blocks.length - 1, key?: unknown): string {
    let name = /^[\w$]+$/.test(code) ? code : this.find(code);
    if (name === undefined) {
      name = this.fresh(label);
      this.line(`const ${name} = ${code};`, depth);
      this.#remember(code, name, depth);
    }
    if (key !== undefined) this.#remember(key, name, depth);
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
    return {
      code: braced(header, this.#blocks[0], 0),
      imports: [...this.#imports].sort(),
    };
  }
}

/** The only way that a user's text enters code: as a string literal that is safe in a script element too. */
export function quote(text: string): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(/[\u2028\u2029]|<(?=[/!a-z])/gi, escape);
}
