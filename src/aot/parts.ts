/** The text of a compiled module. */
import { printFunction } from "../codegen/js/print.js";
import type { Program } from "../ir/program.js";
import { literal, Verbatim } from "./literal.js";

/** The parts of a module, as they are collected. */
export class Parts {
  readonly #imports = new Set<string>();
  readonly #kernels = new Map<string, { name: string; code: string }>();

  /** Gives the kernel's name. Variants with one code, as most are under several `bounds`, share it. */
  kernel(label: string, program: Program): Verbatim {
    const taken = [...this.#kernels.values()].filter(({ name }) => name.replace(/\d+$/, "") === label).length;
    const name = taken ? label + (taken + 1) : label;
    const { code, imports } = printFunction(program, name);
    const key = code.replace(name, "");
    for (const imported of imports) this.#imports.add(imported);
    if (!this.#kernels.has(key)) this.#kernels.set(key, { name, code });
    return new Verbatim(this.#kernels.get(key)?.name ?? name);
  }

  /** A call of one of the runtime's functions. */
  call(name: string, ...args: unknown[]): Verbatim {
    this.#imports.add(name);
    return new Verbatim(`${name}(${args.map((arg) => literal(arg)).join(", ")})`);
  }

  text({ code: exported }: Verbatim): string {
    const header = `// Made by ndidx compile. Do not edit.\nimport { ${[...this.#imports].sort().join(", ")} } from "ndidx/runtime";`;
    return `${[header, ...[...this.#kernels.values()].map(({ code }) => code), `export default ${exported};`].join("\n\n")}\n`;
  }
}
