/** A Python script while it is written: its statements, and names that clash with nothing. */

/** `target = value`. Each comma of `value` stands inside brackets, so a line may be broken there. */
interface Assignment {
  readonly target: string;
  readonly value: string;
}

export interface PythonCode {
  /** What the reader has to know before pasting. */
  readonly remarks: readonly string[];
  readonly imports: readonly string[];
  readonly assignments: readonly Assignment[];
}

const KEYWORDS: ReadonlySet<string> = new Set(
  `False None True and as assert async await break class continue def del elif else except finally for from global if
  import in is lambda nonlocal not or pass raise return try while with yield __debug__`.split(/\s+/),
);

const MODULES: Readonly<Record<string, string>> = { np: "numpy", tf: "tensorflow" };

/** What a script takes from its surroundings, besides the operands. */
type Global = "np" | "tf" | "abs" | "bool" | "float" | "int" | "len" | "object";

/** The nearest name that Python reads as it is written. */
function identifier(name: string): string {
  const letters = name.normalize("NFKC").replace(/\P{XID_Continue}/gu, "_");
  return /^[\p{XID_Start}_]/u.test(letters) ? letters : `_${letters}`;
}

export class Script implements PythonCode {
  readonly remarks: string[] = [];
  readonly imports: string[] = [];
  readonly assignments: Assignment[] = [];
  readonly #taken: Set<string>;
  readonly #operands = new Map<string, string>();
  readonly #globals = new Map<Global, string>();
  #temporaries = 0;

  constructor(operands: readonly string[]) {
    this.#taken = new Set(operands.filter((name) => identifier(name) === name && !KEYWORDS.has(name)));
    for (const name of this.#taken) this.#operands.set(name, name);
  }

  /** `wanted`, with as many underscores after it as make it new. */
  fresh(wanted: string): string {
    while (this.#taken.has(wanted) || KEYWORDS.has(wanted)) wanted += "_";
    this.#taken.add(wanted);
    return wanted;
  }

  temporary(): string {
    return this.fresh(`t${this.#temporaries++}`);
  }

  /** An operand keeps its name, unless no Python variable can have it. */
  operand(name: string): string {
    let own = this.#operands.get(name);
    if (own === undefined) {
      this.#operands.set(name, (own = this.fresh(identifier(name))));
      this.remarks.push(`${own} is the operand ${JSON.stringify(name)}.`);
    }
    return own;
  }

  /** A module or a built-in. If an operand hides it, it is imported under another name. */
  global(name: Global): string {
    let own = this.#globals.get(name);
    if (own === undefined) {
      this.#globals.set(name, (own = this.fresh(name)));
      const from = name in MODULES ? `import ${MODULES[name]}` : `from builtins import ${name}`;
      if (own !== name) this.imports.push(`${from} as ${own}`);
    }
    return own;
  }

  /** The text of a call of one of NumPy's functions. */
  np(name: string, ...args: readonly string[]): string {
    return `${this.global("np")}.${name}(${args.join(", ")})`;
  }

  /** The text of a call of one of TensorFlow's functions. */
  tf(name: string, ...args: readonly string[]): string {
    return `${this.global("tf")}.${name}(${args.join(", ")})`;
  }

  /** Adds a statement, and gives its target. */
  assign(target: string, value: string): string {
    this.assignments.push({ target, value });
    return target;
  }
}
