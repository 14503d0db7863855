/** Builds one shader: its inputs, its uniforms and its functions. */
import { ownWord } from "../../../runtime/gpu/prelude.js";
import { STORAGE_BINDINGS, WORDS, type Encoding } from "../../../runtime/gpu/program.js";
import type { Input } from "../../ir/program.js";
import { record } from "../../ir/stages.js";
import { declarationsFor } from "./library/index.js";

export interface ShaderText {
  /** WGSL, to follow the prelude. */
  readonly code: string;
  /** How many words of uniforms it has. */
  readonly words: number;
  /** The `Shader` that the device layer takes. */
  readonly input: Input;
}

/** Where a shader finds an input: in which WGSL array, and the code of the word at which it starts there. */
export interface Binding {
  readonly array: string;
  readonly base: string;
}

export class Module {
  /** The bindings before those of the inputs. */
  readonly #written: number;
  readonly #inputs: Input[] = [];
  readonly #bindings = new Map<unknown, Binding>();
  readonly #params: Input[] = [];
  readonly #paramAt = new Map<unknown, number>();
  #words = 0;
  readonly #declarations: string[] = [];

  /** The shader declares the `written` bindings itself. */
  constructor(written: number) {
    this.#written = written;
  }

  /** Adds an input, once for each `key`. */
  input(key: unknown, input: Input): Binding {
    if (!this.#bindings.has(key)) {
      const number = this.#inputs.push(input) - 1;
      const [base] = this.param(input, record({ kind: "base", input: number }), 1);
      this.#bindings.set(key, { array: `input${Math.min(number, STORAGE_BINDINGS - this.#written - 1)}`, base });
    }
    return this.#bindings.get(key) as Binding;
  }

  /** Adds a uniform, once for each `key`, and returns the code of its words. `param` is a `Param` of `runtime/gpu/`. */
  param(key: unknown, param: Input, words: number): string[] {
    if (!this.#paramAt.has(key)) {
      this.#paramAt.set(key, this.#words);
      this.#params.push(param);
      this.#words += words;
    }
    return Array.from({ length: words }, (_, k) => ownWord((this.#paramAt.get(key) as number) + k));
  }

  add(declaration: string): void {
    this.#declarations.push(declaration);
  }

  /** `fields` go into the shader's record beside its own. */
  finish(fields: Readonly<Record<string, Input>> = {}): ShaderText {
    const bindings = this.#inputs
      .slice(0, STORAGE_BINDINGS - this.#written)
      .map((_, k) => `@group(0) @binding(${2 + this.#written + k}) var<storage, read> input${k}: array<u32>;`);
    const code = withLibrary([bindings.join("\n"), ...this.#declarations].filter(Boolean).join("\n\n"));
    const mayFail = code.includes("overflowFault") || undefined;
    const input = record({ code, inputs: this.#inputs, params: this.#params, mayFail, ...fields });
    return { code, words: this.#words, input };
  }
}

/** The code, and the parts of the library that it uses. */
function withLibrary(code: string): string {
  return [code, ...declarationsFor(code)].join("\n\n");
}

/** The code that puts a value together from its 32-bit words. */
export function decoded(encoding: Encoding, words: readonly string[]): string {
  if (encoding === "bool") return `(${words[0]} != 0)`;
  if (encoding === "i32") return `i32(${words[0]})`;
  return WORDS[encoding] === 1 ? words[0] : `vec${words.length}u(${words.join(", ")})`;
}
