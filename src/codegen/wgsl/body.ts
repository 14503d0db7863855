/** The body of one WGSL function: a `let` for each term, outside every loop that does not change it. */
import type { DType } from "../../../runtime/array/dtypes.js";
import { encode } from "../../../runtime/gpu/encode.js";
import { WORDS, type Encoding } from "../../../runtime/gpu/program.js";
import { argumentsFirst } from "../../../runtime/graph.js";
import { record, reference } from "../../ir/stages.js";
import { isScalar, type Entry, type Load, type Reduction, type Slot, type Term } from "../../ir/term.js";
import { outermost, termsUnder } from "../../ir/walk.js";
import { asI32, loadCell, numberIn, type Held } from "./cells.js";
import { decoded, type Module } from "./module.js";
import { converted, encodingOf, operatorCode } from "./operators.js";
import { isUniform } from "./placement.js";

const LABELS: Record<Encoding, string> = { bool: "flag", i32: "at", wide: "index", f32: "number", f64: "number" };

/** From the code of `k` to the code that reads word `k` of an input. */
type Reader = (k: string) => string;

export class Body {
  readonly #lines: string[] = [];
  readonly #module: Module;
  readonly #written: Slot | undefined;
  #values = new Map<Term, Held>();
  /** By slot, or by list. */
  readonly #readers = new Map<Slot | Term, Reader>();
  #indent = "  ";
  #names = 0;

  /** What a point loads from the slot that is `written`, it loads with `cellAt`. */
  constructor(module: Module, written?: Slot) {
    this.#module = module;
    this.#written = written;
  }

  /** Adds the function to the module. */
  finish(header: string): void {
    this.#module.add([`fn ${header} {`, ...this.#lines, "}"].join("\n"));
  }

  line(text: string): void {
    this.#lines.push(this.#indent + text);
  }

  /** What `write` works out is known only inside the block. */
  block(header: string, write: () => void): void {
    const [outside, indent] = [this.#values, this.#indent];
    this.line(`${header} {`);
    [this.#values, this.#indent] = [new Map(outside), `${indent}  `];
    write();
    [this.#values, this.#indent] = [outside, indent];
    this.line("}");
  }

  fresh(label: string): string {
    return `${label}_${this.#names++}`;
  }

  declare(keyword: "let" | "var", label: string, code: string): string {
    const name = this.fresh(label);
    this.line(`${keyword} ${name} = ${code};`);
    return name;
  }

  /** The code itself if it is a name, and else a new name for it. */
  name(label: string, code: string): string {
    return /^\w+$/.test(code) ? code : this.declare("let", label, code);
  }

  /** Gives `code` a name, and uses that for the term from here on. */
  bind(term: Term, code: string, label: string = term.label ?? LABELS[encodingOf(term)]): Held {
    const held = { code: this.name(label, code), encoding: encodingOf(term) };
    this.#values.set(term, held);
    return held;
  }

  /** Works out what all points share. It comes before the first block that needs any of `roots`. */
  prepare(roots: readonly Term[]): void {
    for (const term of termsUnder(roots, isUniform)) {
      if (term.kind === "entry" || (term.kind === "load" && !this.#isWritten(term))) this.#readerOf(term);
    }
    this.#hoist(roots, isScalar);
  }

  value(root: Term): Held {
    const valueOf = (term: Term): Held => this.#values.get(term) ?? this.#uniform(term);
    for (const term of argumentsFirst([root], (own) => this.#values.has(own) || isUniform(own)))
      this.bind(term, this.#compute(term, term.args.filter((arg) => arg.kind !== "list").map(valueOf)));
    return valueOf(root);
  }

  /** The value of a size or a position. */
  integer(term: Term): string {
    return this.name("at", asI32(this.value(term)));
  }

  #hoist(roots: readonly Term[], isInvariant: (term: Term) => boolean): void {
    for (const term of outermost(roots, isInvariant)) if (term.kind !== "list") this.value(term);
  }

  /** A scalar is loaded before the first store, so that needs an input of its own. */
  #isWritten(term: Load): boolean {
    return term.slot === this.#written && !isScalar(term);
  }

  /**
   * A branch that is not taken is computed too, and a bad index is used before its check has ended the call. WGSL lets a
   * load out of bounds end the thread, so every load is kept inside its buffer.
   */
  #readerOf(term: Load | Entry): Reader {
    const key = term.kind === "load" ? term.slot : term.args[0];
    if (!this.#readers.has(key)) {
      const input = typeof key === "number" ? reference(key) : record({ items: key.args, encoding: encodingOf(term) });
      const { array, base } = this.#module.input(key, input);
      const [start, last] = [this.name("base", `i32(${base})`), this.name("last", `arrayLength(&${array}) - 1`)];
      this.#readers.set(key, (k) => `${array}[min(u32(${start} + (${k})), ${last})]`);
    }
    return this.#readers.get(key) as Reader;
  }

  /** A constant becomes a literal. Any other scalar is computed by the host, and passed as a uniform. */
  #uniform(term: Term): Held {
    const encoding = encodingOf(term);
    if (term.kind !== "constant") {
      const param = encoding === "i32" ? term : record({ kind: "scalar", value: term, encoding });
      const words = this.#module.param(term, param, WORDS[encoding]);
      return this.bind(term, decoded(encoding, words), term.label ?? (term.kind === "field" ? term.field : "scalar"));
    }
    if (encoding === "bool") return { code: String(!!term.value), encoding };
    if (encoding === "i32") return { code: term.min < 0 ? `i32(${term.min})` : `${term.min}i`, encoding };
    const words = encode(term.value, encoding).map((word) => `0x${word.toString(16)}u`);
    // A compiler that sees a float may take x * 0 for 0, and refuses an infinity.
    if (encoding === "f32") return this.bind(term, `${words[0]} ^ unknownZero`, "constant");
    return { code: decoded(encoding, words), encoding };
  }

  #reduce({ counter, totals, steps }: Reduction, [size, ...initials]: readonly Held[]): string {
    this.#hoist(steps, ({ variables }) => !variables.some((own) => own === counter || totals.includes(own)));
    const names = totals.map((total, n) => this.declare("var", "total", converted(initials[n], encodingOf(total))));
    const k = this.fresh("k");
    this.block(`for (var ${k} = 0; ${k} < ${asI32(size)}; ${k}++)`, () => {
      this.bind(counter, k);
      totals.forEach((total, n) => this.bind(total, names[n]));
      const next = steps.map((step, n) =>
        this.declare("let", "next", converted(this.value(step), encodingOf(totals[n]))),
      );
      names.forEach((name, n) => this.line(`${name} = ${next[n]};`));
    });
    return names[0];
  }

  #load(term: Load, at: string): string {
    if (term.cell === "bit") return `((${this.#readerOf(term)(`${at} >> 5`)} >> u32(${at} & 31)) & 1) != 0`;
    const dtype = term.cell as DType;
    const cell = this.#isWritten(term) ? `cellAt(${at})` : loadCell(dtype, this.#readerOf(term), at);
    return converted(numberIn(dtype, this.name("cell", cell), term.lane), encodingOf(term));
  }

  #compute(term: Term, args: readonly Held[]): string {
    if (term.kind === "apply") return operatorCode(term, args);
    if (term.kind === "reduce") return this.#reduce(term, args);
    const at = this.name("at", asI32(args[0]));
    if (term.kind === "load") return this.#load(term, at);
    const [word, encoding] = [this.#readerOf(term as Entry), encodingOf(term)];
    return decoded(
      encoding,
      Array.from({ length: WORDS[encoding] }, (_, k) => word(`${WORDS[encoding]} * ${at} + ${k}`)),
    );
  }
}
