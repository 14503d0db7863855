/** Terms as formulas for people. What is known stands as a number, and a long part gets a name such as `#1`. */
import { Scalars } from "../../../runtime/evaluate/scalars.js";
import { argumentsFirst } from "../../../runtime/graph.js";
import { SOURCE, type Application, type Load, type Term } from "../../lower/term.js";
import { nameOf, type Subject } from "./subject.js";

const LONG = 56;

/** How tightly each infix operator binds. Any other is written as a call. */
const LEVELS: Partial<Record<string, number>> = Object.fromEntries(
  ["< <= > >= == !=", "& | ^", "+ -", "* // %"].flatMap((row, k) => row.split(" ").map((sign) => [sign, k + 1])),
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

/** The parts of a sum or a product. */
function partsOf(term: Term, operator: "+" | "*"): Term[] {
  return term.kind === "apply" && term.operator === operator && term.type === "size"
    ? term.args.flatMap((arg) => partsOf(arg, operator))
    : [term];
}

export class Notation {
  readonly #subject: Subject;
  readonly #scalars: Scalars;
  readonly #formulas = new Map<Term, Formula>();
  readonly #definitions: string[] = [];

  constructor(subject: Subject) {
    const { plan, scalars } = subject;
    // A map holds for any view and any elements, so of an array only the sizes count.
    const sized = (slot: number): ReturnType<Scalars["array"]> => {
      const { dtype, shape } = scalars.array(slot);
      return { dtype, shape };
    };
    const operands = plan.operands.map(({ kind }, slot) => (kind === "array" ? sized(slot) : scalars.array(slot)));
    this.#subject = subject;
    this.#scalars = new Scalars(sized(SOURCE), operands);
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
      const value = this.#scalars.known(term);
      const formula = value === null ? this.#write(term) : atom(String(value));
      const isLong = formula.text.length > LONG && term !== root && term.kind !== "list";
      this.#formulas.set(term, isLong ? atom(`#${this.#definitions.push(formula.text)}`) : formula);
    }
    return this.#formulas.get(root) as Formula;
  }

  #write(term: Term): Formula {
    const args = term.args.map((arg) => this.#formulas.get(arg) as Formula);
    const list = args.map(({ text }) => text).join(", ");
    switch (term.kind) {
      case "constant":
        return atom(String(term.value));
      case "coordinate":
        return atom(`i${term.axis}`);
      case "argument":
        return atom(nameOf(this.#subject, term.slot));
      case "layout":
        return atom(
          `${nameOf(this.#subject, term.slot)}.${term.field}${term.field === "offset" ? "" : `[${term.axis}]`}`,
        );
      case "load":
        return atom(
          `${nameOf(this.#subject, term.slot)}${this.#element(term) ?? `.data[${list}]`}${term.lane ? ".imag" : ""}`,
        );
      case "list":
        return atom(`[${list}]`);
      case "entry":
        return atom(`${args[0].text}[${args[1].text}]`);
      case "count":
        return atom(`count(mask${term.mask})`);
      case "nonzero":
        return atom(`nonzero(mask${term.mask})[${term.axis}][${list}]`);
      case "apply":
        return applied(term, args) ?? atom(`${term.operator === "cast" ? term.type : term.operator}(${list})`);
    }
  }

  /** `[i, j]`, if the position is the operand's offset plus at most one multiple of each of its strides. */
  #element({ slot, args: [position] }: Load): string | undefined {
    const axisOf = (term: Term): number =>
      term.kind === "layout" && term.slot === slot && term.field === "strides" ? term.axis : -1;
    const coordinates = this.#scalars.array(slot).shape.map(() => "0");
    for (const part of partsOf(position, "+")) {
      if (part.kind === "layout" && part.field === "offset") continue;
      const factors = partsOf(part, "*");
      const axis = Math.max(...factors.map(axisOf));
      if (coordinates[axis] !== "0") return undefined;
      const others = factors.filter((factor) => axisOf(factor) < 0).map((factor) => this.#formula(factor));
      coordinates[axis] = others.reduce((x, y) => infix(x, "*", y, 4), atom("1")).text;
    }
    return coordinates.length > 0 ? `[${coordinates.join(", ")}]` : "";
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
