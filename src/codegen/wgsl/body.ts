/** The body of one WGSL function: a `let` for each term, over the coordinates of an element's number. */
import { encode } from "../../../runtime/gpu/encode.js";
import { WORDS, type Encoding } from "../../../runtime/gpu/program.js";
import { argumentsFirst } from "../../../runtime/graph.js";
import type { Nonzero, Term } from "../../lower/term.js";
import { movingAxes } from "../axes.js";
import { asI32, loadCell, numberIn, type Held } from "./cells.js";
import { decoded, type Module } from "./module.js";
import { encodingOf, operatorCode } from "./operators.js";
import { uniformsAmong } from "./placement.js";

/** The shapes of a program's masks, by id. */
export type MaskShapes = readonly (readonly Term[])[];

const LABELS: Record<Encoding, string> = { bool: "flag", i32: "at", wide: "index", f32: "number", f64: "number" };

export class Body {
  readonly lines: string[] = [];
  readonly #module: Module;
  readonly #masks: MaskShapes;
  readonly #values = new Map<Term, Held>();
  #names = 0;

  constructor(module: Module, masks: MaskShapes) {
    this.#module = module;
    this.#masks = masks;
  }

  line(text: string): void {
    this.lines.push(`  ${text}`);
  }

  bind(label: string, code: string): string {
    if (/^\w+$/.test(code)) return code;
    const name = `${label}_${this.#names++}`;
    this.line(`let ${name} = ${code};`);
    return name;
  }

  /** Declares the coordinates `i_0`, `i_1`, … of element `n` of `shape`, which is not empty. */
  unravel(shape: readonly Term[]): void {
    const axes = movingAxes(shape);
    let rest = "n";
    for (const axis of axes.toReversed()) {
      if (axis === axes[0]) return this.line(`let i_${axis} = ${rest};`);
      const size = this.size(shape[axis]);
      this.line(`let i_${axis} = ${rest} % ${size};`);
      rest = this.bind("outer", `${rest} / ${size}`);
    }
  }

  /** A scalar that the host works out, whatever it depends on. */
  uniform(term: Term): Held {
    const encoding = encodingOf(term);
    const words = this.#module.param(term, { kind: "scalar", formula: term, encoding }, WORDS[encoding]);
    const label = term.label ?? (term.kind === "layout" ? term.field : term.kind === "count" ? "count" : "scalar");
    return { code: this.bind(label, decoded(encoding, words)), encoding };
  }

  size(term: Term): string {
    return asI32(this.#values.get(term) ?? this.#remember(term, this.uniform(term)));
  }

  value(root: Term): Held {
    const uniforms = uniformsAmong([root]);
    const valueOf = (term: Term): Held => this.#values.get(term) ?? this.#remember(term, this.#scalar(term));
    for (const term of argumentsFirst([root], (own) => this.#values.has(own) || uniforms.has(own))) {
      const encoding = encodingOf(term);
      const args = term.args.filter((arg) => arg.kind !== "list").map(valueOf);
      this.#remember(term, { code: this.bind(term.label ?? LABELS[encoding], this.#compute(term, args)), encoding });
    }
    return valueOf(root);
  }

  /** Whether the masks are filters, which only a write's can be. */
  get filtered(): string {
    return decoded("bool", this.#module.param("filtered", { kind: "filtered" }, 1));
  }

  maskWord(id: number, k: string): string {
    return `${this.#module.reader(`mask ${id}`, { kind: "mask", id })}(${k})`;
  }

  operandWord(slot: number): (k: string) => string {
    const reader = this.#module.reader(slot, { kind: "operand", slot });
    return (k) => `${reader}(${k})`;
  }

  #remember(term: Term, held: Held): Held {
    this.#values.set(term, held);
    return held;
  }

  #scalar(term: Term): Held {
    if (term.kind !== "constant") return this.uniform(term);
    const encoding = encodingOf(term);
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

  #nonzero({ mask, axis }: Nonzero, at: string): string {
    const shape = this.#masks[mask];
    const flat = this.bind("picked", `select(i32(${this.maskWord(mask, at)}), ${at}, ${this.filtered})`);
    const outer = shape.slice(axis + 1).reduceRight((rest, size) => `${rest} / ${this.size(size)}`, flat);
    return axis === 0 ? outer : `${outer} % ${this.size(shape[axis])}`;
  }

  #compute(term: Term, args: readonly Held[]): string {
    if (term.kind === "coordinate") return `i_${term.axis}`;
    if (term.kind === "apply") return operatorCode(term, args);
    const at = this.bind("at", asI32(args[0]));
    if (term.kind === "nonzero") return this.#nonzero(term, at);
    if (term.kind === "load") {
      return numberIn(term.dtype, this.bind("cell", loadCell(term.dtype, this.operandWord(term.slot), at)), term.lane)
        .code;
    }
    const [list, encoding] = [term.args[0], encodingOf(term)];
    const reader = this.#module.reader(list, { kind: "list", items: list.args, encoding });
    return decoded(
      encoding,
      Array.from({ length: WORDS[encoding] }, (_, k) => `${reader}(${WORDS[encoding]} * ${at} + ${k})`),
    );
  }
}

/** Adds a function to the module. `write` fills its body, and gives its last statement. */
export function addFunction(module: Module, masks: MaskShapes, header: string, write: (body: Body) => string): void {
  const body = new Body(module, masks);
  body.line(write(body));
  module.add([`fn ${header} {`, ...body.lines, "}"].join("\n"));
}
