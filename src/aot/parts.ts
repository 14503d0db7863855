/** The text of a compiled module. */
import { printFunction } from "../codegen/js/print.js";
import { expectedLayouts, jobOf, type Knowledge } from "../codegen/wasm/expected.js";
import type { OpenJob } from "../codegen/wasm/launches.js";
import type { Layout } from "../../runtime/stager/job.js";
import type { Program } from "../ir/program.js";
import { replaceStages } from "../ir/stages.js";
import { literal, Verbatim } from "./literal.js";

/** A job with its WebAssembly for these layouts. Hex compresses better than base64, since kernels repeat one another. */
function jobText(job: OpenJob, layouts: readonly Layout[]): string {
  const variants = layouts.flatMap((layout) => {
    const bytes = job.compile?.(layout);
    return bytes ? [[layout, Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("")]] : [];
  });
  return literal({ ...job, name: undefined, isMain: undefined, routineFor: undefined, compile: undefined, variants });
}

/** The parts of a module, as they are collected. */
export class Parts {
  readonly #imports = new Set<string>();
  readonly #helpers = new Set<string>();
  readonly #kernels = new Map<string, { name: string; code: string }>();
  /** The name of each job, by its text. */
  readonly #jobs = new Map<string, string>();

  /** The program with the module's name for each of its jobs. Equal jobs are one. */
  #withJobs(program: Program, knowledge: Knowledge): Program {
    const layouts = expectedLayouts(program, knowledge);
    return replaceStages(program, (stage) => {
      const job = stage.kind === "call" && jobOf(stage);
      if (!job) return stage;
      const text = jobText(job, layouts.get(job) ?? []);
      const name = this.#jobs.get(text) ?? `job${this.#jobs.size + 1}`;
      this.#jobs.set(text, name);
      return { ...stage, inputs: stage.inputs.with(0, { kind: "object", name, value: job }) };
    });
  }

  /** Gives the kernel's name. Variants with one code, as most are under several `bounds`, share it. */
  kernel(label: string, program: Program, knowledge: Knowledge): Verbatim {
    const taken = [...this.#kernels.values()].filter(({ name }) => name.replace(/\d+$/, "") === label).length;
    const name = taken ? label + (taken + 1) : label;
    const { declaration: code, helpers, imports } = printFunction(this.#withJobs(program, knowledge), name);
    const key = code.replace(name, "");
    for (const imported of imports) this.#imports.add(imported);
    for (const helper of helpers) this.#helpers.add(helper);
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
    const jobs = Array.from(this.#jobs, ([text, name]) => `const ${name} = ${text};`);
    return `${[header, ...jobs, ...this.#helpers, ...[...this.#kernels.values()].map(({ code }) => code), `export default ${exported};`].join("\n\n")}\n`;
  }
}
