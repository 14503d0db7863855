/** Builds one shader: its inputs, its uniforms and its functions. */
import { INPUT_BINDINGS, WORDS } from "../../../runtime/gpu/program.js";
import type { Encoding, Input, Param, Shader } from "../../../runtime/gpu/program.js";
import { declarationsFor } from "./library/index.js";

export class Module {
  readonly #outputs: readonly string[];
  readonly #inputs: Input[] = [];
  readonly #readers = new Map<unknown, string>();
  readonly #params: Param[] = [];
  readonly #paramAt = new Map<unknown, number>();
  #words = 0;
  readonly #functions: string[] = [];

  /** `outputs` are the name and type of each buffer that the shader writes. */
  constructor(outputs: readonly string[]) {
    this.#outputs = outputs;
  }

  /** The name of the function that gives a word of the input. */
  reader(key: unknown, input: Input): string {
    const known = this.#readers.get(key);
    if (known) return known;
    const number = this.#inputs.push(input) - 1;
    const name = `${input.kind === "operand" && input.slot < 0 ? "source" : input.kind + number}Word`;
    const [base] = this.param(name, { kind: "base", input: number }, 1);
    this.add(`fn ${name}(k: i32) -> u32 { return input${Math.min(number, INPUT_BINDINGS - 1)}[i32(${base}) + k]; }`);
    this.#readers.set(key, name);
    return name;
  }

  /** The code of each of a parameter's words. */
  param(key: unknown, param: Param, words: number): string[] {
    if (!this.#paramAt.has(key)) {
      this.#paramAt.set(key, this.#words);
      this.#params.push(param);
      this.#words += words;
    }
    return Array.from({ length: words }, (_, k) => `own(${(this.#paramAt.get(key) as number) + k})`);
  }

  add(declaration: string): void {
    this.#functions.push(declaration);
  }

  /** `reports` says whether a function that was added reports a fault of its own. */
  finish(reports: boolean = false): Shader {
    const inputs = this.#inputs.slice(0, INPUT_BINDINGS).map((_, k) => `<storage, read> input${k}: array<u32>`);
    const buffers = [...this.#outputs.map((output) => `<storage, read_write> ${output}`), ...inputs];
    const bindings = buffers.map((buffer, k) => `@group(0) @binding(${k + 2}) var${buffer};`).join("\n");
    const own = [bindings, ...this.#functions].join("\n\n");
    const code = `${[own, ...declarationsFor(own)].join("\n\n")}\n`;
    return { code, inputs: this.#inputs, params: this.#params, mayFail: reports || code.includes("overflowFault") };
  }
}

/** A value from its words. */
export function decoded(encoding: Encoding, words: readonly string[]): string {
  if (encoding === "bool") return `(${words[0]} != 0)`;
  if (encoding === "i32") return `i32(${words[0]})`;
  return WORDS[encoding] === 1 ? words[0] : `vec${words.length}u(${words.join(", ")})`;
}
