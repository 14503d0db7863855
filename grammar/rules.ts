/**
 * The rules, LL(1):
 *
 *     lines   = line? (Break line?)*
 *     line    = Return rows? | rows (Assign rows)*
 *     rows    = row (Comma row)* Comma?
 *     row     = operand (Binary operand)*
 *     operand = Unary* (Atom | group) (Dot Name | group)*
 *     group   = Open (item (Comma item)* Comma?)? Close
 *     item    = row (Assign row)? | row? (Colon row?)+
 *
 * A program is `lines`, and a lone subscript is a `row`.
 *
 * Only brackets recurse, so a limit on their depth bounds the stack. Precedence, and what a
 * pair of brackets means where it stands, are left to the reader of the `Phrase`.
 *
 * The build keeps only the parts of Chevrotain that these rules use. `scripts/lean-chevrotain.ts` lists the rest.
 */
import { EmbeddedActionsParser, type IOrAlt, type IToken } from "chevrotain";
import { Assign, Atom, Binary, Break, Close, Colon, Comma, Dot, Name, Open, Return, TOKENS, Unary } from "./tokens.js";

/** Two or more operands, with an operator between each two. */
export interface Row {
  readonly kind: "row";
  readonly operands: readonly Phrase[];
  readonly operators: readonly IToken[];
}

/** A token among the trailers is the name after a dot. */
export interface Operand {
  readonly kind: "operand";
  readonly prefixes: readonly IToken[];
  readonly head: Word | Group;
  readonly trailers: readonly (Word | Group)[];
}

export interface Group {
  readonly kind: "group";
  readonly open: IToken;
  readonly items: readonly Item[];
  readonly endsInComma: boolean;
  readonly close: IToken;
}

/** One or more colons, with what stands before, between and after them. */
export interface Range {
  readonly kind: "range";
  readonly bounds: readonly (Phrase | undefined)[];
  readonly colons: readonly IToken[];
}

/** `name=value` among the arguments of a call. */
export interface Keyword {
  readonly kind: "keyword";
  readonly name: Phrase;
  readonly sign: IToken;
  readonly value: Phrase;
}

export type Item = Phrase | Range | Keyword;

/** Rows with commas between them, and no brackets around. */
export interface Rows {
  readonly items: readonly Phrase[];
  readonly endsInComma: boolean;
}

/** One statement: its parts, and the `=` or `op=` between each two. */
export interface Line {
  readonly returns?: IToken;
  readonly parts: readonly Rows[];
  readonly signs: readonly IToken[];
}

export type Word = IToken & { readonly kind?: undefined };

/** A rule that adds nothing to its only part returns that part, so a long list costs no more than its tokens. */
export type Phrase = Row | Operand | Group | Word;

export class Grammar extends EmbeddedActionsParser {
  private readonly heads: IOrAlt<Word | Group>[] = [
    { ALT: (): Word => this.CONSUME(Atom) },
    { ALT: (): Group => this.SUBRULE(this.group) },
  ];

  private readonly trailers: IOrAlt<Word | Group>[] = [
    { ALT: (): Group => this.SUBRULE2(this.group) },
    {
      ALT: (): Word => {
        this.CONSUME(Dot);
        return this.CONSUME(Name);
      },
    },
  ];

  private readonly items: IOrAlt<Item>[] = [
    { ALT: (): Range => this.range(undefined, 1) },
    {
      ALT: (): Item => {
        const first = this.SUBRULE(this.row);
        const keyword = this.OPTION4((): Keyword => {
          return { kind: "keyword", name: first, sign: this.CONSUME(Assign), value: this.SUBRULE3(this.row) };
        });
        return this.OPTION({ GATE: () => !keyword, DEF: () => this.range(first, 2) }) ?? keyword ?? first;
      },
    },
  ];

  private readonly statements: IOrAlt<Line>[] = [
    {
      ALT: (): Line => {
        const returns = this.CONSUME(Return);
        const value = this.OPTION(() => this.SUBRULE(this.rows));
        return { returns, parts: value ? [value] : [], signs: [] };
      },
    },
    {
      ALT: (): Line => {
        const parts = [this.SUBRULE2(this.rows)];
        const signs: IToken[] = [];
        this.MANY(() => {
          signs.push(this.CONSUME(Assign));
          parts.push(this.SUBRULE3(this.rows));
        });
        return { parts, signs };
      },
    },
  ];

  readonly lines = this.RULE("lines", (): Line[] => {
    const lines: Line[] = [];
    this.OPTION(() => lines.push(this.SUBRULE(this.line)));
    this.MANY(() => {
      this.CONSUME(Break);
      this.OPTION2(() => lines.push(this.SUBRULE2(this.line)));
    });
    return lines;
  });

  private readonly line = this.RULE("line", (): Line => this.OR(this.statements));

  private readonly rows = this.RULE("rows", (): Rows => {
    const items: Phrase[] = [];
    let endsInComma = false;
    this.AT_LEAST_ONE({
      GATE: () => endsInComma || items.length === 0,
      DEF: () => {
        items.push(this.SUBRULE(this.row));
        endsInComma = this.OPTION(() => this.CONSUME(Comma)) !== undefined;
      },
    });
    return { items, endsInComma };
  });

  readonly row = this.RULE("row", (): Phrase => {
    const operands = [this.SUBRULE(this.operand)];
    const operators: IToken[] = [];
    this.MANY(() => {
      operators.push(this.CONSUME(Binary));
      operands.push(this.SUBRULE2(this.operand));
    });
    return operators.length ? { kind: "row", operands, operators } : operands[0];
  });

  private readonly operand = this.RULE("operand", (): Phrase => {
    const prefixes: IToken[] = [];
    const trailers: (Word | Group)[] = [];
    this.MANY(() => prefixes.push(this.CONSUME(Unary)));
    const head = this.OR(this.heads);
    this.MANY2(() => trailers.push(this.OR2(this.trailers)));
    return prefixes.length || trailers.length ? { kind: "operand", prefixes, head, trailers } : head;
  });

  private readonly group = this.RULE("group", (): Group => {
    const open = this.CONSUME(Open);
    const items: Item[] = [];
    let endsInComma = false;
    this.MANY({
      GATE: () => endsInComma || items.length === 0,
      DEF: () => {
        items.push(this.OR(this.items));
        endsInComma = this.OPTION3(() => this.CONSUME(Comma)) !== undefined;
      },
    });
    return { kind: "group", open, items, endsInComma, close: this.CONSUME(Close) };
  });

  /** `validate` runs Chevrotain's checks of the rules, which only the specs need to pay for. */
  constructor(validate: boolean = false) {
    super(TOKENS, { maxLookahead: 1, skipValidations: !validate });
    this.performSelfAnalysis();
  }

  /** `(Colon row?)+`, inlined in `group`. Chevrotain tells its two uses apart by `use`. */
  private range(first: Phrase | undefined, use: 1 | 2): Range {
    const bounds = [first];
    const colons: IToken[] = [];
    this.atLeastOne(use, () => {
      colons.push(this.consume(use, Colon));
      bounds.push(this.option(use, () => this.subrule(use, this.row)));
    });
    return { kind: "range", bounds, colons };
  }
}
