/** The body of one WGSL function: a `let` for each term, at point number `n` of some loops. */
import type { DType } from "../../../runtime/array/dtypes.js";
import { encode } from "../../../runtime/gpu/encode.js";
import { WORDS, type Encoding } from "../../../runtime/gpu/program.js";
import { argumentsFirst } from "../../../runtime/graph.js";
import { field } from "../../ir/build.js";
import type { Loop } from "../../ir/program.js";
import { record, reference } from "../../ir/stages.js";
import { isConstant, SOURCE, type Reduction, type Slot, type Term } from "../../ir/term.js";
import { asI32, loadCell, numberIn, type Held } from "./cells.js";
import { decoded, type Module } from "./module.js";
import { converted, encodingOf, operatorCode } from "./operators.js";
import { uniformsAmong } from "./placement.js";

const LABELS: Record<Encoding, string> = { bool: "flag", i32: "at", wide: "index", f32: "number", f64: "number" };

export class Body {
  readonly lines: string[] = [];
  readonly #module: Module;
  #values = new Map<Term, Held>();
  #indent = "  ";
  #names = 0;

  constructor(module: Module) {
    this.#module = module;
  }

  line(text: string): void {
    this.lines.push(this.#indent + text);
  }

  name(label: string, code: string): string {
    if (/^\w+$/.test(code)) return code;
    const name = `${label}_${this.#names++}`;
    this.line(`let ${name} = ${code};`);
    return name;
  }

  /** Gives `code` a name, and uses that for the term from here on. */
  bind(term: Term, code: string, label: string = term.label ?? LABELS[encodingOf(term)]): Held {
    const held = { code: this.name(label, code), encoding: encodingOf(term) };
    this.#values.set(term, held);
    return held;
  }

  /** Binds the variables of `loops` to the coordinates of point `n`. It assumes that no loop has size 0. */
  enter(loops: readonly Loop[]): void {
    let rest = "n";
    for (const [depth, { variable, size, walk }] of [...loops.entries()].reverse()) {
      const { code } = this.bind(variable, depth === 0 ? rest : `${rest} % ${this.#size(size)}`);
      if (depth > 0) rest = this.name("outer", `${rest} / ${this.#size(size)}`);
      const flat = walk && this.#trueElement(walk.mask, code);
      walk?.coordinates.forEach((own, axis, { length }) =>
        this.bind(own, this.#coordinate(walk.mask, length, axis, flat as string)),
      );
    }
  }

  value(root: Term): Held {
    const uniforms = uniformsAmong([root]);
    const valueOf = (term: Term): Held => this.#values.get(term) ?? this.#uniform(term);
    for (const term of argumentsFirst([root], (own) => this.#values.has(own) || uniforms.has(own))) {
      this.bind(term, this.#compute(term, term.args.filter((arg) => arg.kind !== "list").map(valueOf)));
    }
    return valueOf(root);
  }

  /** Code that tests if the masks are filters. A loop then runs over all of a mask's elements, and skips false ones. */
  get filtered(): string {
    return decoded("bool", this.#module.param("filtered", { kind: "filtered" }, 1));
  }

  /** Returns a function from `k` to the code that reads word `k` of the array or the mask in a slot. */
  wordIn(slot: Slot): (k: string) => string {
    const reader = this.#module.reader(slot, slot === SOURCE ? "source" : "operand", reference(slot));
    return (k) => `${reader}(${k})`;
  }

  #size(term: Term): string {
    // WGSL refuses a division by a constant 0, even in code that no thread reaches.
    if (isConstant(term, 0)) return "1i";
    return asI32(this.#values.get(term) ?? this.#uniform(term));
  }

  /** A constant becomes a literal. Any other scalar is computed by the host, and passed as a uniform. */
  #uniform(term: Term): Held {
    const encoding = encodingOf(term);
    if (term.kind !== "constant") {
      const words = this.#module.param(term, { kind: "scalar", value: term, encoding }, WORDS[encoding]);
      return this.bind(term, decoded(encoding, words), term.label ?? (term.kind === "field" ? term.field : "scalar"));
    }
    if (encoding === "bool") return { code: String(!!term.value), encoding };
    if (encoding === "i32") return { code: term.min < 0 ? `i32(${term.min})` : `${term.min}i`, encoding };
    return {
      code: decoded(
        encoding,
        encode(term.value, encoding).map((word) => `0x${word.toString(16)}u`),
      ),
      encoding,
    };
  }

  /** The flat position in a mask of its true element number `at`. In a filter that is `at` itself. */
  #trueElement(mask: Slot, at: string): string {
    return this.name(
      "picked",
      `select(i32(${this.wordIn(mask)(`select(${at}, 0, ${this.filtered})`)}), ${at}, ${this.filtered})`,
    );
  }

  #coordinate(mask: Slot, rank: number, axis: number, flat: string): string {
    let outer = flat;
    for (let inner = rank - 1; inner > axis; inner--) outer += ` / ${this.#size(field(mask, "shape", inner))}`;
    return axis === 0 ? outer : `${outer} % ${this.#size(field(mask, "shape", axis))}`;
  }

  #reduce({ counter, totals, steps }: Reduction, [size, ...initials]: readonly Held[]): string {
    const [names, k] = [totals.map(() => `total_${this.#names++}`), `k_${this.#names++}`];
    const [outside, indent] = [this.#values, this.#indent];
    totals.forEach((total, n) => this.line(`var ${names[n]} = ${converted(initials[n], encodingOf(total))};`));
    this.line(`for (var ${k} = 0; ${k} < ${asI32(size)}; ${k}++) {`);
    [this.#values, this.#indent] = [new Map(outside), `${indent}  `];
    this.bind(counter, k);
    totals.forEach((total, n) => this.bind(total, names[n]));
    const next = steps.map((step, n) => this.name("next", converted(this.value(step), encodingOf(totals[n]))));
    names.forEach((name, n) => this.line(`${name} = ${next[n]};`));
    [this.#values, this.#indent] = [outside, indent];
    this.line("}");
    return names[0];
  }

  #compute(term: Term, args: readonly Held[]): string {
    if (term.kind === "apply") return operatorCode(term, args);
    if (term.kind === "reduce") return this.#reduce(term, args);
    const at = this.name("at", asI32(args[0]));
    if (term.kind === "nonzero")
      return this.#coordinate(term.slot, term.rank, term.axis, this.#trueElement(term.slot, at));
    if (term.kind === "load") {
      const dtype = term.cell as DType;
      return numberIn(dtype, this.name("cell", loadCell(dtype, this.wordIn(term.slot), at)), term.lane).code;
    }
    const [list, encoding] = [term.args[0], encodingOf(term)];
    const reader = this.#module.reader(list, "list", record({ items: list.args, encoding }));
    return decoded(
      encoding,
      Array.from({ length: WORDS[encoding] }, (_, k) => `${reader}(${WORDS[encoding]} * ${at} + ${k})`),
    );
  }
}

/** Adds a function of a point of `loops` to the module. `write` fills its body, and gives its last statement. */
export function addFunction(
  module: Module,
  header: string,
  loops: readonly Loop[],
  write: (body: Body) => string,
): void {
  const body = new Body(module);
  body.enter(loops);
  body.line(write(body));
  module.add([`fn ${header} {`, ...body.lines, "}"].join("\n"));
}
