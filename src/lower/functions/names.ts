/** The names that are there without a binding: modules, functions, dtypes and constants. */
import { isDType } from "../../../runtime/array/dtypes.js";
import type { IndexingError } from "../../../runtime/errors/error.js";
import type { Node } from "../../parser/ast.js";
import { refusal, type Context } from "../context.js";
import { dtypeNamed } from "../expressions/conversions.js";
import { closestName } from "../spelling.js";
import { floatValue, type Value } from "../value.js";
import { functions, rowOf } from "./table.js";

const CONSTANTS = new Map(
  Object.entries({
    pi: Math.PI,
    e: Math.E,
    tau: 2 * Math.PI,
    euler_gamma: 0.5772156649015329,
    inf: Infinity,
    nan: NaN,
  }),
);

/** These have to be there for the names inside them. */
const MODULES = /^(?:np|math|torch|np\.linalg|np\.lib|np\.lib\.stride_tricks|np\.(?:[src]_|[mo]grid))$/;

const NUMPY_MODULES = ["np.", "np.linalg.", "np.lib.stride_tricks."];

const OUTSIDE: readonly (readonly [RegExp, string])[] = [
  [/^np\.random/, "there are no random numbers: make them in JavaScript, and bind them"],
  [/^np\.linalg\.(?:matmul|outer|tensordot|trace|diagonal)$/, "write it without linalg, and mind the default axes"],
  [
    /^np\.(?:linalg\.|fft\b|roots$|polyfit$)/,
    "there are no solvers or transforms; of linalg there are only norm, cross and multi_dot",
  ],
  [/^np\.ma$/, "there are no masked arrays: keep the mask as an array of its own, and use where= or np.where"],
  [/^(?:torch\.|\.)(?:nonzero|std|var|sort|unique)$/, "it means something else in PyTorch, so write NumPy's"],
  [/^(?:torch|np)?\.topk$/, "write np.argsort(-x)[..., :k] for the indices, and np.take_along_axis for the values"],
  [/^(?:torch)?\.gather$/, "write np.take_along_axis(x, index, dim)"],
  [/^\.(?:append|extend|insert|pop|remove)$/, "a list has no methods here: write items = items + [x], or a slice"],
  [/^print$/, "the value of the last statement is the result"],
];

export function unknownName(context: Context, node: Node, name: string, bound: readonly string[] = []): IndexingError {
  const prefix = name.slice(0, name.lastIndexOf(".") + 1);
  const own = name.slice(prefix.length);
  const siblings = [...functions().keys()].flatMap((known) => {
    const rest = known.slice(prefix.length);
    return known.startsWith(prefix) && /^[a-z]\w*$/.test(rest) ? rest : [];
  });
  const meant = closestName(own, prefix ? siblings : [...bound, "None", "True", "False", ...siblings]);
  const full = NUMPY_MODULES.map((module) => module + own).find((known) => known !== name && functions().has(known));
  // A bare `size` or `mean` is as likely a binding that was left out.
  const inNumPy = full && `write ${full}${prefix === "." ? "(x)" : prefix ? "" : ", or give it a binding"}`;
  const fallback = prefix ? "docs/programs.md lists the functions" : "give it a binding, or pass its value in a ${…}";
  const fix =
    OUTSIDE.find(([pattern]) => pattern.test(name))?.[1] ?? (inNumPy || (meant ? `did you mean ${meant}?` : fallback));
  const shown = (prefix === "." || (prefix === "np." && !context.isProgram) ? own : name).slice(0, 60);
  const summary = prefix
    ? `there is no ${prefix === "." ? "method" : "function"} ${shown}`
    : `the name ${shown} is not defined`;
  return refusal(context, node, "unknown-name", summary, fix);
}

/** `written` is a name with its modules, such as `numpy.linalg.norm`. */
export function findGlobal(node: Node, written: string, mayBeHelper: boolean = false): Value | undefined {
  const name = written.replace(/^(?:numpy|jnp)(?=\.|$)/, "np");
  const [, module, member] = /^(np|math|torch)\.(\w+)$/.exec(name) ?? [];
  if (member === "newaxis") return { kind: "none", node };
  if (CONSTANTS.has(member)) return floatValue(node, CONSTANTS.get(member) as number);
  const isTorchName = module === "torch" && (member === "float" || member === "int");
  const dtype = isTorchName ? `${member}32` : module && module !== "math" && member.length > 2 && dtypeNamed(member);
  if (isDType(dtype)) return { kind: "dtype", node, dtype };
  const isKnown = MODULES.test(name) || rowOf(name);
  return isKnown && (mayBeHelper || !name.startsWith("_")) ? { kind: "global", node, text: name } : undefined;
}

export function globalValue(context: Context, node: Node, name: string): Value {
  const { kind } = context.scope;
  const value = findGlobal(node, name, kind === "definition" || kind === "elementwise");
  if (value) return value;
  throw unknownName(context, node, name);
}
