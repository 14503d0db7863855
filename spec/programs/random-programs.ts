/**
 * Random programs of several statements, each with its unfused form: steps of one operation. Every axis has the size n
 * or n − 1, so one program serves operands of any size, dtype and layout.
 */
import type { Choices } from "../support/random.js";

/** A letter for each axis: `n`, or `m` for n − 1. `i` is an index array of n elements, `k` an integer and `z` an index of rank 0. */
type Kind = string;

/** `x`, `y` and `z` in the text stand for the arguments. */
export interface Step {
  readonly text: string;
  readonly args: readonly string[];
  /** The name that the value gets. A write has none. */
  readonly into?: string;
  readonly isView?: boolean;
}

export interface RandomProgram {
  readonly source: string;
  readonly steps: readonly Step[];
  /** What the steps call each item of the result. */
  readonly results: readonly string[];
}

export const OPERAND_KINDS = { a: "nn", b: "nn", u: "n", v: "n", i: "i", j: "i", p: "z", k: "k" };

/** Each is the kinds of the arguments, a colon and a text. */
const VIEWS: Record<Kind, string[]> = {
  nn: [
    ...["nn: x.T", "nn: x[::-1]", "nn: x[:, ::-1]", "nn: x[...]", "nn: np.flip(x)", "nn: np.ascontiguousarray(x)"],
    ...[
      "nn: x.ravel().reshape(x.shape)",
      "nn: x.reshape(-1)[::-1].reshape(x.shape)",
      "nn: x[None].swapaxes(0, 2)[..., 0]",
    ],
  ],
  nm: ["nn: x[:, 1:]", "nn: x[:, :-1]", "nm: x[::-1]", "mn: x.T"],
  mn: ["nn: x[1:]", "nn: x[:-1]", "nn: x[:0:-1]", "nm: x.T"],
  n: [
    ...["nn: x[0]", "nn: x[:, -1]", "nn k: x[y]", "nn i: x[:, y[0]]", "n: x[::-1]", "nn: x.ravel()[::len(x) + 1]"],
    ...[
      "nn: x.reshape(-1)[:len(x)]",
      "n: x.ravel()",
      "nn z: x[int(y)]",
      "nn z: x[y:][0]",
      "nn k: x[0] if y else x[-1]",
    ],
    "nn z: x[0] if y else x[-1]",
  ],
  m: ["n: x[1:]", "n: x[:-1]", "m: x[::-1]", "nm: x[0]", "mn: x[:, 0]"],
  "": ["n: x[0, ...]", "nn: x[-1, 0, ...]"],
  i: ["i: x[::-1]"],
  z: ["i: x[0, ...]", "i: x[-1, ...]"],
};

/** `S` is the kind of the result. */
const BY_ELEMENT = [
  ...["S S: x + y", "S S: x - y", "S: x * 2", "S: -x", "S S: np.minimum(x, y)", "S S S: np.where(x > 2, y, z)"],
  ...["S: x.copy()", "S : x + y", "S k: x - y", "S: x // 2 % 5 // 1", "S: np.zeros_like(x)", "S: x.astype(np.float64)"],
];

const COPIES: Record<Kind, string[]> = {
  nn: [
    ...["nn i: x[y]", "nn i: x[:, y]", "nn n: x + y", "n n: x[:, None] - y", "nn: x.cumsum(0)", "nn: np.tril(x)"],
    ...["mn n: np.vstack([x, y])", "nn i i: x[np.ix_(y, z)]", "nn k: np.roll(x, y, 1)", "nn nn: x % 3 @ (y % 3)"],
  ],
  nm: ["nn: np.diff(x)", "nm i: x[y]", "nm m: x - y"],
  mn: ["nn i: x[y[1:]]", "mn n: x + y"],
  n: [
    ...["nn: x.sum(0)", "nn: x.max(1)", "n i: x[y]", "nn i i: x[y, z]", "n: np.sort(x)", "nn i: x.flat[y]"],
    ...[
      "m n: np.concatenate([x, y[:1]])",
      "nn z: x[y]",
      "n z: np.roll(x, y)",
      "n z: np.full(len(x), y)",
      "nn n: x[y > 2].sum(0)",
    ],
  ],
  m: ["n: np.diff(x)", "nm: x.sum(0)", "n i: x[y[:-1]]"],
  "": [
    "n: x.sum()",
    "nn: x.min()",
    "n: x[0]",
    "nn k: x[y, -1]",
    "n n: x[y > 2].sum()",
    "n z: x[y]",
    "nn: (x > 2).sum()",
  ],
  i: ["i i: x[y]", "n: np.argsort(x, kind='stable')", "nn: x.argmax(0)", "i: (x + 1) % len(x)", "i: x.copy()"],
  z: ["n: np.array(x.argmin())", "i: np.array(x[0])"],
  k: ["i: int(x[0])", "n: int(x.argmax())", "z: int(x)", "n: len(x) - 1"],
};

/** The first argument is the target. */
const WRITES = [
  ...["S S: x[...] = y", "S S: x[...] = y", "S S: x += y", "S S: x -= y", "S : x[...] = y", "S: x *= 2"],
  ...["S S: x[y > 2] = 1", "S S S: x[y > 2] = z[y > 2]", "S S : x[y < 3] += z", "S S S: np.add(y, z, out=x)"],
  ...[
    "nn n: x[...] = y",
    "nn n: x += y",
    "nn n: x[0] = y",
    "nn k n: x[:, y] -= z",
    "nn i nn: x[y] = z",
    "nn i n: x[:, y] += z",
  ],
  ...[
    "nn nm: x[:, 1:] = y",
    "nn mn: x[:-1] += y",
    "nn i n: x.flat[y] = z",
    "nn n: x.flat[::2] = y",
    "nn n: np.fill_diagonal(x, y)",
  ],
  ...[
    "n i n: x[y] = z",
    "n i n: x[y] += z",
    "n i n: np.add.at(x, y, z)",
    "nn i n: np.maximum.at(x, y, z)",
    "n: x.sort()",
  ],
  ...["n k : x[y] = z", "n : x[-1] += y", "n z : x[y] = z", "nn i n: x[y, y] = z", "n n: x[y > 2] -= 1"],
  ...["i i: x[...] = y", "i i i: x[y] = z", "i i: x[1:] = y[:-1]", "z k: x[...] = y", "i k: x[0] = y"],
];

const ARRAYS = ["nn", "nn", "n", "n", "nm", "mn", "m"];

/** A value's text in the program, and its name in the steps. */
interface Made {
  readonly text: string;
  readonly name: string;
  readonly isNew?: boolean;
}

function formOf(row: string, own: Kind): [kinds: Kind[], text: string] {
  const colon = row.indexOf(":");
  return [row.slice(0, colon).replaceAll("S", own).split(" "), row.slice(colon + 2)];
}

function filledIn(text: string, args: readonly Made[]): string {
  return text.replace(/\b[xyz]\b/g, (letter) => args["xyz".indexOf(letter)].text);
}

export function randomProgram(choose: Choices): RandomProgram {
  const steps: Step[] = [];
  const names = new Map(Object.entries(OPERAND_KINDS).map(([name, kind]) => [name, { kind, name }]));

  const record = (text: string, args: readonly Made[], isView: boolean): Made => {
    const name = `s${steps.length}`;
    steps.push({ text, args: args.map((arg) => arg.name), into: name, isView });
    const made = { text: `(${filledIn(text, args)})`, name, isNew: !isView };
    // A view of a new array that has no name is itself a new array, in C order.
    return isView && args[0].isNew ? { ...record("x.copy()", [made], false), text: made.text } : made;
  };
  const nameOf = (kind: Kind, isTarget: boolean): Made | undefined => {
    // A name of rank 0 may hold a scalar, which cannot be written to.
    const found = isTarget && kind === "" ? [] : [...names].filter(([, own]) => own.kind === kind).reverse();
    const [text, held] = (found.length > 0 && choose.of(found)) || [];
    return held && { text: text as string, name: held.name };
  };
  const value = (kind: Kind, depth: number, isTarget: boolean = false): Made => {
    const held = (depth <= 0 || choose.oneIn(3)) && nameOf(kind, isTarget);
    if (held) return held;
    const isView = kind !== "k" && (isTarget || depth <= 0 || choose.oneIn(3));
    const rows = isView ? VIEWS[kind] : /[ikz]/.test(kind) || choose.oneIn(2) ? COPIES[kind] : BY_ELEMENT;
    const [kinds, text] = formOf(depth <= 0 ? rows[0] : choose.of(rows), kind);
    const args = kinds.map((own, k) => value(own, depth - 1, isTarget && k === 0));
    return record(text, args, isView);
  };
  /** All but the target are copied first, so no step depends on how overlap is handled. */
  const write = (text: string, [target, ...rest]: readonly Made[]): void => {
    const copies = rest.map((arg) => record("x * 1", [arg], false));
    steps.push({ text, args: [target, ...copies].map(({ name }) => name) });
  };
  const target = (kind: Kind): Made => value(kind, choose.below(3), true);
  const newName = (kind: Kind, { name }: Made): string => {
    const text = (choose.oneIn(4) && nameOf(kind, false)?.text) || `t${names.size}`;
    names.set(text, { kind, name });
    return text;
  };

  const naming = (): string => {
    const kind = choose.of([...ARRAYS, "", "i", "k", "z"]);
    const made = value(kind, choose.between(1, 3));
    return `${newName(kind, made)} = ${choose.oneIn(8) ? `${newName(kind, made)} = ` : ""}${made.text}`;
  };
  const writing = (): string => {
    const [[first, ...kinds], text] = formOf(choose.of(WRITES), choose.of(ARRAYS));
    const args = [target(first), ...kinds.map((kind) => value(kind, choose.below(3)))];
    write(text, args);
    if (!/^x .=/.test(text) || !args[0].text.startsWith("(")) return filledIn(text, args);
    return choose.oneIn(2)
      ? filledIn(text.replace("x", "x[...]"), args)
      : `w = ${args[0].text}; ${filledIn(text.replace("x", "w"), args)}`;
  };
  const twoTargets = (): string => {
    const [kind, isChained] = [choose.of(ARRAYS), choose.oneIn(3)];
    const first = value(kind, choose.below(3));
    const values = [first, isChained ? first : value(kind, choose.below(3))];
    const targets = values.map((made) => {
      if (choose.oneIn(3)) return newName(kind, made);
      const place = target(kind);
      write("x[...] = y", [place, made]);
      return `${place.text}[...]`;
    });
    return isChained
      ? `${targets.join(" = ")} = ${first.text}`
      : `${targets.join()} = ${values.map(({ text }) => text).join()}`;
  };

  const lines = Array.from({ length: choose.between(1, 7) }, () =>
    choose.of([naming, writing, naming, writing, twoTargets])(),
  );
  const results = Array.from({ length: choose.between(1, 3) }, () =>
    value(choose.of([...ARRAYS, "", "i"]), choose.below(2)),
  );
  const last = results.map(({ text }) => `${text},`).join(" ");
  return { source: [...lines, last].join("\n"), steps, results: results.map(({ name }) => name) };
}
