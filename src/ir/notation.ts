/** Terms as formulas for people. What is known stands as a number, and a long part gets a name such as `#1`. */
import type { Scalar } from "../../runtime/scalar/operations.js";
import { argumentsFirst } from "../../runtime/graph.js";
import type { Application, Slot, Term } from "./term.js";

/** What a reader knows besides the terms. */
export interface Legend {
  readonly nameOf: (slot: Slot) => string;
  /** The operands' names, which nothing else may get. */
  readonly taken?: ReadonlySet<string>;
  /** The value of a term, or null if it is not known. */
  readonly known: (term: Term) => Scalar | null;
}

const LONG = 56;

/** How tightly each infix operator binds. Any other is written as a call. */
const LEVELS: Partial<Record<string, number>> = Object.fromEntries(
  ["< <= > >= == !=", "& | ^", "+ -", "* / // %"].flatMap((row, k) => row.split(" ").map((sign) => [sign, k + 1])),
);
const ATOM = 5;

interface Formula {
  readonly text: string;
  readonly level: number;
}

function atom(text: string): Formula {
  return { text, level: ATOM };
}

function infix(x: Formula, sign: string, y: Formula, level: number): Formula {
  const neutral = sign === "*" ? "1" : sign === "+" ? "0" : undefined;
  if (x.text === neutral || y.text === neutral) return x.text === neutral ? y : x;
  const enclose = (part: Formula, least: number): string => (part.level < least ? `(${part.text})` : part.text);
  const text = `${enclose(x, level > 2 ? level : 3)} ${sign === "*" ? "×" : sign} ${enclose(y, Math.max(3, level + 1))}`;
  return { text, level };
}

export class Notation {
  readonly #legend: Legend;
  readonly #formulas = new Map<Term, Formula>();
  readonly #definitions: string[] = [];

  constructor(legend: Legend) {
    this.#legend = legend;
  }

  text(root: Term): string {
    return this.#formula(root).text;
  }

  product(x: Term, y: Term): string {
    return infix(this.#formula(x), "*", this.#formula(y), 4).text;
  }

  /** The name and the formula of each long part that `text` needs. */
  definitionsFor(text: string): string[][] {
    const namesIn = (formula: string): string[] => formula.match(/#\d+/g) ?? [];
    const needed = new Set(namesIn(text));
    for (const name of needed) for (const own of namesIn(this.#definitions[Number(name.slice(1)) - 1])) needed.add(own);
    return this.#definitions.flatMap((formula, k) => (needed.has(`#${k + 1}`) ? [[`#${k + 1}`, formula]] : []));
  }

  #formula(root: Term): Formula {
    for (const term of argumentsFirst([root], (own) => this.#formulas.has(own))) {
      const value = this.#legend.known(term);
      const formula = value === null ? this.#write(term) : atom(String(value));
      const isLong = formula.text.length > LONG && term !== root && term.kind !== "list";
      this.#formulas.set(term, isLong ? atom(`#${this.#definitions.push(formula.text)}`) : formula);
    }
    return this.#formulas.get(root) as Formula;
  }

  #write(term: Term): Formula {
    const args = term.args.map((arg) => this.#formulas.get(arg) as Formula);
    const list = args.map(({ text }) => text).join(", ");
    const name = "slot" in term ? this.#legend.nameOf(term.slot) : "";
    switch (term.kind) {
      case "constant":
        return atom(String(term.value));
      case "variable":
        return atom(term.label as string);
      case "argument":
        return atom(name);
      case "field":
        if (term.field === "count") return atom(`count(${name})`);
        return atom(`${name}.${term.field}${term.field === "offset" ? "" : `[${term.axis}]`}`);
      case "load": {
        const element = term.by === "position" ? `.data[${list}]` : list && `[${list}]`;
        return atom(`${name}${element}${term.lane ? ".imag" : ""}`);
      }
      case "list":
        return atom(`[${list}]`);
      case "entry":
        return atom(`${args[0].text}[${args[1].text}]`);
      case "nonzero":
        return atom(`nonzero(${name})[${term.axis}][${list}]`);
      case "apply":
        return applied(term, args) ?? atom(`${term.operator === "cast" ? term.type : term.operator}(${list})`);
      case "reduce": {
        const starts = term.totals.map((total, k) => `${this.text(total)} = ${args[k + 1].text}`);
        const steps = term.steps.map((step) => this.text(step));
        return atom(
          `reduce(${starts.join(", ")}, for ${this.text(term.counter)} < ${args[0].text}: ${steps.join(", ")})`,
        );
      }
    }
  }
}

/** An application that is not written as a call. */
function applied({ operator, type }: Application, [x, y, z]: readonly Formula[]): Formula | undefined {
  if (operator === "cast" && (type === "int" || type === "size")) return x;
  if (operator === "where" && (x.text === "0" || x.text === "1")) return x.text === "1" ? y : z;
  if (type === "bool" && (operator === "&" || operator === "|")) {
    const [known, other] = /^[01]$/.test(x.text) ? [x, y] : [y, x];
    if (/^[01]$/.test(known.text)) return known.text === (operator === "&" ? "1" : "0") ? other : known;
  }
  const level = LEVELS[operator];
  return level ? infix(x, operator, y, level) : undefined;
}
