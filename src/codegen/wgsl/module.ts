/** Builds one shader: its inputs, its uniforms and its functions. */
import { INPUT_BINDINGS, WORDS, type Encoding } from "../../../runtime/gpu/program.js";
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

export class Module {
  readonly #outputs: readonly string[];
  readonly #inputs: Input[] = [];
  readonly #readers = new Map<unknown, string>();
  readonly #params: Input[] = [];
  readonly #paramAt = new Map<unknown, number>();
  #words = 0;
  readonly #functions: string[] = [];

  /** `outputs` are the name and type of each buffer that the shader writes. */
  constructor(outputs: readonly string[]) {
    this.#outputs = outputs;
  }

  /** Adds an input, once for each `key`. Returns the name of the WGSL function that reads a word of it. */
  reader(key: unknown, label: string, input: Input): string {
    const known = this.#readers.get(key);
    if (known) return known;
    const number = this.#inputs.push(input) - 1;
    const name = `${label}${number}Word`;
    const [base] = this.param(name, { kind: "base", input: number }, 1);
    this.add(`fn ${name}(k: i32) -> u32 { return input${Math.min(number, INPUT_BINDINGS - 1)}[i32(${base}) + k]; }`);
    this.#readers.set(key, name);
    return name;
  }

  /** Adds a uniform, once for each `key`, and returns the code of its words. `param` is a `Param` of `runtime/gpu/`. */
  param(key: unknown, param: Readonly<Record<string, Input>>, words: number): string[] {
    if (!this.#paramAt.has(key)) {
      this.#paramAt.set(key, this.#words);
      this.#params.push(record(param));
      this.#words += words;
    }
    return Array.from({ length: words }, (_, k) => `own(${(this.#paramAt.get(key) as number) + k})`);
  }

  add(declaration: string): void {
    this.#functions.push(declaration);
  }

  finish(): ShaderText {
    const inputs = this.#inputs.slice(0, INPUT_BINDINGS).map((_, k) => `<storage, read> input${k}: array<u32>`);
    const buffers = [...this.#outputs.map((output) => `<storage, read_write> ${output}`), ...inputs];
    const bindings = buffers.map((buffer, k) => `@group(0) @binding(${k + 2}) var${buffer};`).join("\n");
    const own = [bindings, ...this.#functions].join("\n\n");
    const code = `${[own, ...declarationsFor(own)].join("\n\n")}\n`;
    const input = record({ code, inputs: this.#inputs, params: this.#params, mayFail: code.includes("overflowFault") });
    return { code, words: this.#words, input };
  }
}

/** The code that puts a value together from its 32-bit words. */
export function decoded(encoding: Encoding, words: readonly string[]): string {
  if (encoding === "bool") return `(${words[0]} != 0)`;
  if (encoding === "i32") return `i32(${words[0]})`;
  return WORDS[encoding] === 1 ? words[0] : `vec${words.length}u(${words.join(", ")})`;
}
