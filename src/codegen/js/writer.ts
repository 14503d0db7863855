/** Builds the text of a function: nested blocks, fresh names, and constants declared as far out as they can be. */
import { IndexingError } from "../../../runtime/errors/error.js";
import type { Definition } from "../../ir/program.js";
import type { Slot, Term } from "../../ir/term.js";

/** Each variable of a function takes room on the stack, so a kernel with more cannot be called. */
const MAX_NAMES = 10_000;

/** Writing stops as soon as there are too many. */
export function limitKernel(count: number, what: "variables" | "checks"): void {
  if (count > MAX_NAMES) throw new IndexingError("limit", `the kernel would have more than ${MAX_NAMES} ${what}`);
}

export interface KernelText {
  /** One expression, whose value is the function. */
  readonly code: string;
  /** The same as declarations: of the function, and of those that it calls. Helpers of one name are equal. */
  readonly declaration: string;
  readonly helpers: readonly string[];
  /** The names that these expect of the runtime. */
  readonly imports: readonly string[];
  /** The other names that it expects, and their values. */
  readonly objects: ReadonlyMap<string, object>;
}

interface Block {
  readonly lines: string[];
  /** The keys of the constants that are declared here. */
  readonly keys: unknown[];
}

function braced(header: string, { lines }: Block, depth: number): string {
  return `${header} {\n${lines.join("\n")}${lines.length > 0 ? "\n" : ""}${"  ".repeat(depth)}}`;
}

export class Writer {
  /** The slots that calls have filled, by the names that they got here. */
  readonly slots = new Map<Slot, Definition>();
  readonly #strings = new Map<string, string>();
  readonly #imports = new Set<string>();
  readonly #helpers = new Map<string, string>();
  readonly #objects = new Map<string, object>();
  readonly #blocks: Block[] = [{ lines: [], keys: [] }];
  readonly #taken = new Map<string, number>();
  #variables = 0;
  /** Nothing is declared further out than this. */
  #floor = 0;
  /** The constants of the open blocks, by their code and by any other key that they were given. */
  readonly #names = new Map<unknown, string>();
  /** The names of the properties of what is in the slots. */
  readonly #properties = new Set<string>();
  /** The depth of the block that binds each variable. */
  readonly #depths = new Map<Term, number>();

  use(name: string): string {
    this.#imports.add(name);
    return name;
  }

  /** Declares a function beside this one, once. */
  helper(name: string, write: () => KernelText): string {
    if (this.#helpers.has(name)) return name;
    const { declaration, imports } = write();
    this.#helpers.set(name, declaration);
    for (const imported of imports) this.use(imported);
    return name;
  }

  object(name: string, value: object): string {
    this.#objects.set(name, value);
    return name;
  }

  /** The label, or from its second use on the label and a number. */
  fresh(label: string): string {
    limitKernel(++this.#variables, "variables");
    const count = (this.#taken.get(label) ?? 0) + 1;
    this.#taken.set(label, count);
    return count === 1 ? label : `${label}${/\d$/.test(label) ? "_" : ""}${count}`;
  }

  /** Gives a variable its name for the rest of the innermost open block. */
  bind(variable: Term, name: string): void {
    this.#depths.set(variable, this.depth);
    this.#remember(variable, name, this.depth);
  }

  /** The depth of the outermost block in which all of a term's variables are bound. */
  depthOf({ variables }: Term): number {
    return variables.reduce((depth, variable) => Math.max(depth, this.#depths.get(variable) ?? 0), this.#floor);
  }

  /** How deep the open blocks are. */
  get depth(): number {
    return this.#blocks.length - 1;
  }

  /** Lets `write` add whole blocks to an outer one. It must use no name of the blocks further in. */
  outside(depth: number, write: () => void): void {
    const inner = this.#blocks.splice(depth + 1);
    const hidden = inner.flatMap(({ keys }) => keys.map((key) => [key, this.#names.get(key)] as const));
    for (const [key] of hidden) this.#names.delete(key);
    write();
    for (const [key, name] of hidden) this.#names.set(key, name as string);
    this.#blocks.push(...inner);
  }

  line(text: string, depth: number = this.depth): void {
    this.#blocks[depth].lines.push("  ".repeat(depth + 1) + text);
  }

  block(header: string, body: () => void): void {
    const block: Block = { lines: [], keys: [] };
    this.#blocks.push(block);
    body();
    this.#blocks.pop();
    block.keys.forEach((key) => this.#names.delete(key));
    const first = block.lines[0];
    const isSimple = block.lines.length === 1 && !first.includes("\n") && !/^\s*(for|if|const|let) /.test(first);
    if (isSimple && header.length + first.length < 110) this.line(`${header} ${first.trim()}`);
    else this.line(braced(header, block, this.#blocks.length));
  }

  /** Runs `body` under an `if`, or as it is where there are no conditions. */
  when(conditions: readonly string[], body: () => void): void {
    if (conditions.length === 0) body();
    else this.block(`if (${conditions.join(" && ")})`, body);
  }

  /** As `when`, but nothing that `body` needs is declared outside the `if`, where it might not be safe to work out. */
  guard(conditions: readonly string[], body: () => void): void {
    const floor = this.#floor;
    this.when(conditions, () => {
      this.#floor = this.depth;
      body();
    });
    this.#floor = floor;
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
  constant(label: string, code: string, depth: number = this.depth, key?: unknown): string {
    return this.#name(label, code, Math.max(depth, this.#floor), key);
  }

  /** Names a property of what is in a slot. That is safe to read outside every guard. */
  property(label: string, code: string, key?: unknown): string {
    const name = this.#name(label, code, 0, key);
    this.#properties.add(name);
    return name;
  }

  /** Has what was computed so far computed anew, since a store may have changed what it loaded. */
  forget(): void {
    for (const key of this.#blocks[0].keys.splice(0))
      if (!this.#properties.has(this.#names.get(key) as string)) this.#names.delete(key);
  }

  #name(label: string, code: string, depth: number, key: unknown): string {
    let name = /^[\w$]+$/.test(code) ? code : this.find(code);
    if (name === undefined) {
      name = this.fresh(label);
      this.line(`const ${name} = ${code};`, depth);
      this.#remember(code, name, depth);
    }
    if (key !== undefined) this.#remember(key, name, depth);
    return name;
  }

  /** Names a string, so that it is quoted once however often it is used. */
  string(text: string): string {
    if (!this.#strings.has(text)) {
      this.#strings.set(text, this.fresh("text"));
      this.line(`const ${this.#strings.get(text)} = ${quote(text)};`, 0);
    }
    return this.#strings.get(text) as string;
  }

  /** Declares something that is made anew, or that changes. */
  declare(keyword: "const" | "let", label: string, code: string): string {
    const name = this.fresh(label);
    this.line(`${keyword} ${name} = ${code};`);
    return name;
  }

  finish(header: string): KernelText {
    const [declaration, helpers] = [braced(header, this.#blocks[0], 0), [...this.#helpers.values()]];
    return {
      code: helpers.length > 0 ? `(() => {\n${helpers.join("\n")}\nreturn (${declaration});\n})()` : declaration,
      declaration,
      helpers,
      imports: [...this.#imports].sort(),
      objects: this.#objects,
    };
  }
}

/** The only way that a user's text enters code: as a string literal that is safe in a script element too. */
export function quote(text: string): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(/[\u2028\u2029]|<(?=[/!a-z])/gi, escape);
}
