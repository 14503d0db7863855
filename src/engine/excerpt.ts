/** One nest of a program, apart from the rest, so that programs can be made that do its work in other ways. */
import { TRUE } from "../ir/build.js";
import type { Check, Definition, Input, Kernel, Program, Stage } from "../ir/program.js";
import { call, parameter, type Slots } from "../ir/stages.js";
import type { Slot } from "../ir/term.js";

/** Gives whether it did the nest. `values` are the source, and then what is in each slot that the nest names. */
export type Way = (points: number, values: readonly unknown[]) => boolean;

type Compile = (program: Program) => (source: unknown, operands: readonly [], ...values: unknown[]) => unknown;

/** `offering` also offers the program's own nests to WebAssembly. */
export type Compilers = Readonly<Record<"plain" | "offering", Compile>>;

const NO_OPERANDS = [] as const;

export class Excerpt implements Slots {
  readonly nest: Kernel | Check;
  freeSlot: Slot;
  readonly #given: readonly Definition[];
  readonly #source: string;
  readonly #compilers: Compilers;

  /** `given` are the slots that the nest names. */
  constructor(nest: Kernel | Check, given: readonly Definition[], { source, freeSlot }: Program, compilers: Compilers) {
    this.nest = { ...nest, when: TRUE };
    this.freeSlot = freeSlot;
    this.#given = given;
    this.#source = source;
    this.#compilers = compilers;
  }

  /** A function of a way's values, followed by those of the slots `more`, that runs the stages and gives `result`. */
  compile(
    kind: keyof Compilers,
    stages: readonly Stage[],
    result: Input,
    more: readonly Definition[] = [],
  ): (values: readonly unknown[]) => unknown {
    const given = [...this.#given, ...more];
    const parameters = given.map((_, k) => `given${k}`);
    const taking = given.map((into, k) => call("same", [parameter(parameters[k])], into));
    const run = this.#compilers[kind]({
      source: this.#source,
      operands: [],
      parameters,
      stages: [...taking, ...stages, { kind: "return", when: TRUE, result }],
      freeSlot: this.freeSlot,
    });
    return ([source, ...values]) => run(source, NO_OPERANDS, ...values);
  }
}
