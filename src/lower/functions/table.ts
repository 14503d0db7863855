/** All the functions of the language, by their full names. Most are written in it, in `library/`. */
import { EINSUM } from "./einsum.js";
import { ELEMENTWISE } from "./elementwise.js";
import { HELPERS } from "./helpers.js";
import { INDICES } from "./indices.js";
import { DEFINITIONS } from "./library.js";
import { MAKERS } from "./makers.js";
import { MOVES } from "./moves.js";
import { PYTHON } from "./python.js";
import { REDUCTIONS } from "./reductions.js";
import type { Row } from "./row.js";

const words = (text: string): string[] => text.split(" ");

/** The rows under the headings that the manual has for them. */
export function rowsByGroup(): Readonly<Record<string, readonly Row[]>> {
  return {
    python: [...PYTHON, ...DEFINITIONS.python],
    indices: [...INDICES, ...DEFINITIONS.indices],
    writes: DEFINITIONS.writes,
    moves: [...MOVES, ...DEFINITIONS.moves],
    makers: [...MAKERS, ...DEFINITIONS.makers],
    elements: [...ELEMENTWISE, ...DEFINITIONS.elements],
    axes: [...REDUCTIONS, ...DEFINITIONS.axes, ...DEFINITIONS.statistics, ...DEFINITIONS.products, EINSUM],
    torch: DEFINITIONS.torch,
    helpers: [...HELPERS, ...DEFINITIONS.complex],
  };
}

/** NumPy's functions that are methods too, with the same arguments. */
export const METHODS = words(
  "all any argmax argmin argpartition argsort copy cumprod cumsum diagonal dot max mean min nonzero " +
    "prod ravel repeat round searchsorted squeeze std sum swapaxes take trace var",
);

/** NumPy's functions that mean the same as methods of a PyTorch tensor, and under `torch.`. */
export const AS_IN_TORCH = words(
  "abs ceil cos exp floor isfinite isinf isnan log log1p log2 logical_and logical_not logical_or matmul maximum " +
    "minimum pow sign sin sqrt square tanh tril triu amax amin atan2",
);

/** These mean the same under `torch.` too, but for the names of their keywords. */
export const FUNCTIONS_IN_TORCH = words(
  "all any argmax argmin argsort broadcast_to clip concatenate cumsum full_like hstack mean moveaxis ones_like outer " +
    "prod reshape stack sum vstack where zeros_like",
);

/** Other names of NumPy's own. */
export const ALIASES: Readonly<Record<string, string>> = {
  ...{ absolute: "abs", amax: "max", amin: "min", around: "round", asanyarray: "asarray", bitwise_not: "invert" },
  ...{ concat: "concatenate", conjugate: "conj", deg2rad: "radians", rad2deg: "degrees", empty: "zeros" },
  ...{ empty_like: "zeros_like", fix: "trunc", mod: "remainder", pow: "power", true_divide: "divide" },
  ...{ asin: "arcsin", acos: "arccos", atan: "arctan", atan2: "arctan2", asinh: "arcsinh", acosh: "arccosh" },
  ...{ atanh: "arctanh", permute_dims: "transpose", row_stack: "vstack", promote_types: "result_type" },
};

let table: Map<string, Row> | undefined;

export function nameOf([signature]: Row): string {
  return signature.slice(0, signature.indexOf("("));
}

export function isNumPyMethod(name: string): boolean {
  const { torch } = DEFINITIONS;
  return !AS_IN_TORCH.includes(name) && !torch.some((row) => nameOf(row) === `.${name}`);
}

/** A method of a ufunc, such as `np.add.at`. */
export const UFUNC_METHOD = /^(np\.\w+)\.(at|outer|reduce|accumulate)$/;

/** The row of a ufunc's method takes the ufunc first. */
export function rowOf(name: string): Row | undefined {
  const [, ufunc, method] = UFUNC_METHOD.exec(name) ?? [];
  if (!ufunc) return functions().get(name);
  return functions().get(ufunc)?.[2] === "ufunc" ? functions().get(`_ufunc_${method}`) : undefined;
}

/** Made at first need, so that an index with no call does not pay for it. */
export function functions(): ReadonlyMap<string, Row> {
  if (table) return table;
  const rows = new Map(
    Object.values(rowsByGroup()).flatMap((group) => group.map((row) => [nameOf(row), row] as const)),
  );
  const share = (prefix: string, name: string, own: string = name): unknown =>
    rows.set(prefix + name, rows.get(`np.${own}`) as Row);
  for (const [name, own] of Object.entries(ALIASES)) share("np.", name, own);
  for (const name of [...METHODS, ...AS_IN_TORCH]) share(".", name);
  for (const name of [...FUNCTIONS_IN_TORCH, ...AS_IN_TORCH]) share("torch.", name);
  return (table = rows);
}
