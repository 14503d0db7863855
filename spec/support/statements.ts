/** Random statements on arrays of every dtype and layout, with sizes around those of vectors and blocks. */
import { DTYPES, type DType } from "../../runtime/array/dtypes.js";
import { IndexingError } from "../../runtime/errors/error.js";
import { compileProgram } from "../../src/aot/program.js";
import { Tensor } from "../../src/api/index.js";
import { load } from "../aot/support.js";
import { product, range, type Shape } from "./grid.js";
import { ALL_DTYPES, INTEGER_DTYPES, LAYOUTS, operandOf, randomItem, type Operand } from "./operands.js";
import type { Choices } from "./random.js";

/**
 * `a`, `b` and the mask `m` have the shape [p, q], `c` has [r, p, q], `u` has [p] and `v` has [q]. `i` holds rows, `j`
 * as many columns, and `g` a column for each element of `a`. `k` is a small integer. `X` and `Y` stand for random
 * expressions of the shape [p, q], `AXIS` for one of their axes and `FOLD` for a reduction.
 */
export const STATEMENTS = {
  "element by element": [
    ...["X", "X", "X + Y", "(X).T.copy()", "c * (X)", "np.ascontiguousarray(c.transpose(1, 2, 0))"],
    ...["(c[:3].transpose(1, 2, 0) * (X)[..., None]).astype(np.DTYPE)", "np.clip(X, -300, 70000.5).astype(np.DTYPE)"],
  ],
  reductions: [
    ...[
      "(X).FOLD()",
      "(X).FOLD(AXIS)",
      "(X).FOLD(AXIS)",
      "c.FOLD(AXIS)",
      "c.FOLD(2)",
      "c.sum((0, 2))",
      "c.max((1, 2))",
    ],
    ...["a - a.FOLD(AXIS, keepdims=True)", "a[i].FOLD(AXIS)", "a[:, j].FOLD(AXIS)", "a[m].sum()", "a[u > 0].sum(0)"],
    ...["a @ v", "u @ a", "a[:9] @ b[:20].T", "c.FOLD(0).FOLD(AXIS)", "v[a.argmax(1)]", "a.FOLD(1) + b.FOLD(1)"],
    ...[
      "c.sum((1, 2))",
      "c.mean((0, 1))",
      "c.FOLD()",
      "c[:, :, :1].sum((0, 2))",
      "c[:, :1].sum(1).sum(1)",
      "a[:, :1].FOLD()",
    ],
    ...["(X).cumsum(AXIS)", "np.count_nonzero(a, axis=AXIS)", "a.var(AXIS)", "v[g].FOLD(AXIS)", "a / a.FOLD()"],
    ...[
      "(a - a.mean(0)) / a.std(0)",
      "np.tile(a, (9, 1)).copy().sum(0) + b.mean(0)",
      "c.transpose(2, 0, 1).copy().sum(0)",
    ],
  ],
  "joins and shifts": [
    ...["np.concatenate([X, Y], AXIS)", "np.stack([a, X], -1)", "np.stack([a, b, a], AXIS)", "np.roll(X, k, AXIS)"],
    ...["np.pad(X, 2)", "np.pad(a, ((1, 0), (3, 2)), mode='edge')", "np.pad(a, 3, mode='wrap')", "np.roll(a, k)"],
    ...["np.pad(a, 1, mode='reflect')", "np.tile(a, (2, 3))", "np.repeat(a, 3, AXIS)", "np.diff(X, axis=AXIS)"],
    ...["np.tril(X, k)", "(X).ravel()[::3] * 2", "np.concatenate([a[i], b]).FOLD(AXIS)", "np.pad(a[:, j], 1)"],
    ...[
      "np.roll(a, k, 0) + np.roll(b, -k, 1)",
      "np.pad(a, 2)[1:, ::-2] * 3",
      "np.pad(a, 5, mode='symmetric').FOLD(AXIS)",
    ],
    ...["np.concatenate([a, X], AXIS)[::-1] + 1", "v[(3 * np.arange(70) - k) % len(v)]", "v[np.arange(len(v)) - 1]"],
    ...["v[np.clip(k - np.arange(70) * k, 0, len(v) - 1)]", "np.resize(v, 99)", "np.roll(a, (k, 2), (0, 1))[::3]"],
    "a[1:-1, 1:-1] + a[2:, 1:-1] + a[:-2, 1:-1] + a[1:-1, 2:] + a[1:-1, :-2]",
  ],
  "lookups and masks": [
    ...["(X)[i]", "(X)[:, j]", "a[i, j]", "a[i] + b[i]", "a[i] * v", "v[g]", "c[:, i]", "c[:, i, j]", "c[..., j]"],
    ...[
      "(X)[m]",
      "a[X > Y]",
      "a[m] + b[m]",
      "c[:, m]",
      "a[u > 0]",
      "a[:, v > 0]",
      "c.transpose(1, 2, 0)[m]",
      "a[i][:, j]",
    ],
    ...["np.take_along_axis(a, g, 1)", "np.nonzero(m)", "np.argwhere(a > b)", "v[g[m]]", "np.where(m, v[g], a)"],
    ...["a.flat[j]", "np.take(v, g * 3, mode='wrap')", "np.take(v, g * 3, mode='clip')", "a[m] * np.arange(m.sum())"],
  ],
  writes: [
    ...["a[...] = X", "a += b", "a[:, ::2] *= b[:, ::2]", "a[::-1] = a", "a[1:] += a[:-1]", "a[:, :-1] = a[:, 1:]"],
    ...["a[m] = b[m]", "a[m] += b[m]", "a[X > Y] = 1", "a[m] = b[m][::-1]", "a[u > 0] = v", "a[:, v > 0] *= 2"],
    ...["a[i] = v", "a[i] += b[i]", "a[:, j] = b[:, j]", "a[i, j] = u[i]", "v[g] = a", "c[:, m] = 1", "c[:, i] += v"],
    ...[
      "np.add.at(v, g, a)",
      "np.add.at(a, i, b[i])",
      "np.maximum.at(a, (i, j), u[i])",
      "np.put_along_axis(a, g, b, 1)",
    ],
    ...[
      "u[...] = a.FOLD(1)",
      "v += a.sum(0)",
      "a[0] = a.FOLD(0)",
      "a[:, 0] = a.FOLD(1)",
      "a[::2, ::3] = 1",
      "a -= a[0]",
    ],
    ...[
      "np.add.at(v, g[m], a[m])",
      "v[g[m]] = b[m]",
      "np.add.at(a, g % len(u), v[:1])",
      "a[i] = a[i].FOLD(0)",
      "a.T[j] = u",
    ],
    ...[
      "a[m] = a[m].sum()",
      "a[u > 0, 0] += 1",
      "m[X > Y] = False",
      "np.minimum.at(a.T, j, u)",
      "a[i, ::-2] = 1",
      "c[:, i, j] = 1",
    ],
    ...[
      "a[...], b[...] = b + 1, a * 2",
      "t = X; a[...] = b; b[...] = t",
      "np.bincount(j, u[i].real)",
      "a[::2] = a[::2] * 3",
    ],
    ...["a[...] = np.roll(b, k, AXIS) + a[0, 0]", "a += np.roll(a, 1, AXIS)", "v[:m[0].sum()] = a[0][m[0]]"],
  ],
};

const NUMERIC = ALL_DTYPES.filter((dtype) => dtype !== "object");
const FOLDS = ["sum", "sum", "max", "min", "argmax", "argmin", "mean", "prod", "any", "all"];
const LEAVES = [
  "a",
  "a",
  "b",
  "b",
  "a[::-1]",
  "b[:, ::-1]",
  "c[-1]",
  "a * v",
  "b + u[:, None]",
  "m",
  "g",
  "a - a[0, -1]",
];

const OPERATIONS = [
  ...["X + Y", "X - Y", "X * Y", "X / Y", "X // Y", "X % Y", "X // 7", "X % 8", "X * k", "X + 0.5", "X ** 2", "-X"],
  ...["abs(X)", "np.minimum(X, Y)", "np.maximum(X, Y)", "np.maximum(X, 0)", "np.clip(X, 1, 100)", "np.sign(X)"],
  ...["np.where(m, X, Y)", "np.where(X > Y, a, 3)", "X < Y", "X == Y", "X >= k", "np.isnan(X)", "np.logical_xor(X, Y)"],
  ...["X.astype(np.DTYPE)", "X.astype(np.DTYPE)", "X.astype(np.DTYPE)", "np.sqrt(X)", "np.exp(X)", "np.floor(X)"],
  ...[
    "X + np.arange(len(u))[:, None] * len(v) * 99999999",
    "X > 2 ** 40",
    "np.where(m, X, u[0])",
    "X / X.FOLD(AXIS, keepdims=True)",
  ],
  ...[
    "np.round(X)",
    "X.astype(np.INTEGER) >> 3",
    "X.astype(np.INTEGER) << k",
    "X.astype(np.INTEGER) ^ g",
    "X + np.arange(len(v))",
  ],
];

function filledIn(text: string, depth: number, choose: Choices): string {
  const expression = (): string =>
    `(${depth === 0 || choose.oneIn(3) ? choose.of(LEAVES) : filledIn(choose.of(OPERATIONS), depth - 1, choose)})`;
  const words: Record<string, () => string> = {
    X: expression,
    Y: expression,
    AXIS: () => choose.of(["0", "1"]),
    FOLD: () => choose.of(FOLDS),
    DTYPE: () => choose.of(NUMERIC),
    INTEGER: () => choose.of(INTEGER_DTYPES),
  };
  return text.replace(/\b[A-Z]+\b/g, (word) => words[word]?.() ?? word);
}

export function randomStatement(texts: readonly string[], choose: Choices): string {
  return filledIn(choose.of(texts), 2, choose);
}

const EDGES = [0, -0, 1, 0.5, NaN, Infinity, -Infinity, 2 ** 31, -(2 ** 63), 1e-40, 3e38];

/** Items that use the dtype's whole width, or few and small ones with many ties, and perhaps a float's edges. */
function itemsOf(dtype: DType, count: number, choose: Choices): unknown[] {
  const { kind } = DTYPES[dtype];
  const [isSmall, edgeEvery] = [choose.oneIn(3), choose.of([Infinity, Infinity, 300, 10])];
  return range(count).map(() => {
    if (kind === "float" && edgeEvery < Infinity && choose.oneIn(edgeEvery)) return choose.of(EDGES);
    if (!isSmall || kind === "bool" || kind === "complex") return randomItem(dtype, choose);
    const small = choose.between(kind === "uint" ? 0 : -3, 4);
    return dtype.endsWith("int64") ? BigInt(small) : small;
  });
}

function randomSizes(choose: Choices): number[] {
  const short = (): number => choose.of([choose.between(1, 4), choose.between(1, 9), choose.between(1, 40)]);
  const long = choose.of([choose.between(15, 70), choose.between(15, 70), choose.between(250, 270), choose.between(500, 800)]); // prettier-ignore
  const other = long > 70 ? choose.between(1, long > 270 ? 3 : 9) : choose.oneIn(3) ? choose.between(16, 50) : short();
  return [...choose.shuffled([long, other]), choose.between(1, 4)];
}

/** The operands that `source` names. Those that it writes to are no broadcast views. */
export function randomBindings(source: string, choose: Choices, dtype: DType = choose.of(NUMERIC)) {
  const [p, q, r] = randomSizes(choose);
  const [picks, percent] = [choose.of([p, q, choose.between(1, 70)]), choose.of([50, 50, 3, 97, 0, 100])];
  const mayBroadcast = !/[^=<>]=[ ]|\.at\(|put_/.test(source);
  const laidOut = (own: DType, shape: Shape, values: unknown[]): Operand => {
    const operand = operandOf(own, { shape, values }, choose.of(["dense", "dense", ...LAYOUTS] as const), choose);
    if (!mayBroadcast || !choose.oneIn(10)) return operand;
    return { ...operand, strides: operand.strides.with(choose.below(shape.length), 0) };
  };
  const numbers = (shape: Shape, own: DType = choose.oneIn(6) ? choose.of(NUMERIC) : dtype): Operand =>
    laidOut(own, shape, itemsOf(own, product(shape), choose));
  const indices = (shape: Shape, size: number): Operand => {
    const own = choose.of(["int32", "int64"] as const);
    const least = source.includes("bincount") || choose.oneIn(2) ? 0 : -size;
    const values = range(product(shape)).map(() => choose.between(least, size - 1));
    return laidOut(own, shape, own === "int64" ? values.map(BigInt) : values);
  };
  const makers: Record<string, () => Operand | number> = {
    a: () => numbers([p, q], dtype),
    b: () => numbers([p, q]),
    c: () => numbers([r, p, q]),
    u: () => numbers([p]),
    v: () => numbers([q]),
    m: () => laidOut("bool", [p, q], range(p * q).map(() => choose.below(100) < percent)), // prettier-ignore
    i: () => indices([picks], p),
    j: () => indices([picks], q),
    g: () => indices([p, q], q),
    k: () => choose.between(-2, 9),
  };
  return Object.fromEntries([...new Set(source.match(/\b[abcuvmijgk]\b/g))].map((name) => [name, makers[name]()]));
}

/** Runs on copies of the operands. Gives the types of the results or the error, and then all storage, gaps included. */
export function effectsOf(
  bindings: Record<string, Operand | number>,
  run: (bindings) => unknown,
  copy = (data) => data.slice(),
) {
  const copies = Object.entries(bindings).map(([name, own]) => [
    name,
    typeof own === "number" ? own : new Tensor(copy(own.data), own.dtype, own.shape, own.strides, own.offset),
  ]);
  let results: Tensor[] = [];
  let summary: string;
  try {
    results = [run(Object.fromEntries(copies)) ?? []].flat() as Tensor[];
    summary = results.map(({ dtype, shape }) => `${dtype}[${shape.join()}]`).join();
  } catch (error) {
    if (!(error instanceof IndexingError)) throw error;
    summary = error.message;
  }
  const arrays = [...results, ...copies.map(([, own]) => own)].filter((own) => typeof own === "object");
  return { summary, storages: arrays.map(({ data }) => data) };
}

/** The statement as a module that was compiled ahead of time, for any sizes. */
export function compiledAhead(source: string, bindings: Record<string, Operand | number>): (bindings) => unknown {
  const types = Object.entries(bindings).map(([name, own]) => [
    name,
    typeof own === "number" ? { dtype: "int32", shape: [] } : { dtype: own.dtype, shape: own.shape.map(() => null) },
  ]);
  return load(compileProgram(source, Object.fromEntries(types)).code);
}

export function describeBindings(bindings: Record<string, Operand | number>): string {
  return JSON.stringify(bindings, (key, value) => (key === "data" ? undefined : value));
}
