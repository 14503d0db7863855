/** Which argument of a call goes to which parameter. */
import type { Span } from "../../../runtime/errors/error.js";
import type { Node } from "../../parser/ast.js";
import { refusal, type Context } from "../context.js";
import { closestName } from "../spelling.js";
import { booleanValue, floatValue, integerValue, tupleValue, type Value } from "../value.js";
import type { Row } from "./row.js";
import { UFUNC_METHOD } from "./table.js";

export interface Parameter {
  readonly name: string;
  readonly annotation?: string;
  /** The text of its default. */
  readonly fallback?: string;
  readonly takes: "either" | "keyword" | "other positions" | "other keywords";
}

/** PyTorch's names of keywords. They do for NumPy's wherever the function means the same there. */
const TORCH_KEYWORDS = new Map([
  ["dim", "axis"],
  ["keepdim", "keepdims"],
]);

const MEANS_OTHER_IN_TORCH = /^(?:np\.|\.(?:max|min|std|var|sort|take|repeat)$)/;

const parsed = new WeakMap<Row, readonly Parameter[]>();

export function parametersOf(row: Row): readonly Parameter[] {
  const [signature, , kind] = row;
  let parameters = parsed.get(row);
  if (parameters) return parameters;
  let isPastStar = false;
  const list =
    signature.slice(signature.indexOf("(") + 1, -1) +
    (kind === "ufunc" ? ", out=None, *, where=None, casting='same_kind', dtype: dtype=None" : "");
  parameters = list.split(", ").flatMap((text): Parameter[] => {
    const [, stars, name, annotation, fallback] = /^(\**)(\w*)(?:: (\w+))?(?:=(.*))?$/.exec(text) as string[];
    const takes = stars ? (stars === "*" ? "other positions" : "other keywords") : isPastStar ? "keyword" : "either";
    isPastStar ||= stars !== "";
    return name ? [{ name, annotation, fallback, takes }] : [];
  });
  parsed.set(row, parameters);
  return parameters;
}

/** A function's name as it is written in a call. */
function shown(name: string): string {
  return name === "_construct" ? "a dtype" : name.replace(/^(?:np)?\./, "");
}

/** 1 if the first argument is not written in the call: a method's array, a ufunc, or a dtype that is called. */
function impliedCount(name: string): number {
  return Number(name.startsWith(".") || name === "_construct" || UFUNC_METHOD.test(name));
}

/** The parameter that a keyword stands for. `name` is the function's, as it was called. */
export function parameterFor(context: Context, name: string, row: Row, keyword: string, span: Span): Parameter {
  const parameters = parametersOf(row);
  const named = parameters.slice(impliedCount(name)).filter(({ takes }) => !takes.startsWith("other"));
  const meant = MEANS_OTHER_IN_TORCH.test(name) ? undefined : TORCH_KEYWORDS.get(keyword);
  const found = named.find((own) => own.name === keyword) ?? named.find((own) => own.name === meant);
  const parameter = found ?? parameters.find(({ takes }) => takes === "other keywords");
  if (parameter) return parameter;
  const names = named.map((own) => own.name);
  const close = TORCH_KEYWORDS.get(keyword) ?? closestName(keyword, names);
  const fix =
    TORCH_KEYWORDS.has(keyword) && name.startsWith(".") && !meant
      ? `it means something else in PyTorch; for NumPy's, write ${close}=`
      : close && names.includes(close)
        ? `did you mean ${close}?`
        : `it has ${names.join(", ") || "none"}`;
  throw refusal(
    context,
    { kind: "none", span },
    "syntax",
    `${shown(name)} has no keyword ${keyword.slice(0, 60)}`,
    fix,
  );
}

function defaultOf(node: Node, text: string): Value {
  if (text === "None") return { kind: "none", node };
  if (text === "True" || text === "False") return booleanValue(node, text === "True");
  if (text.startsWith("'")) return { kind: "string", node, text: text.slice(1, -1) };
  return /^-?\d+$/.test(text) ? integerValue(node, Number(text)) : floatValue(node, Number(text));
}

/** A value for each parameter, in their order. */
export function matchArguments(
  context: Context,
  node: Node,
  [name, row]: readonly [string, Row],
  args: readonly Value[],
  keywords: ReadonlyMap<string, Value>,
): Value[] {
  const parameters = parametersOf(row);
  const placed = parameters.filter(({ takes }) => takes === "either");
  const own = impliedCount(name);
  const miscounted = (): Error => {
    const [least, most] = [placed.filter(({ fallback }) => !fallback).length - own, placed.length - own];
    const counts = least === most ? `${most} argument${most === 1 ? "" : "s"}` : `${least} to ${most} arguments`;
    return refusal(
      context,
      node,
      "syntax",
      `${shown(name)} takes ${counts}, not ${args.length - own}`,
      `it takes ${
        placed
          .slice(own)
          .map(({ name, fallback }) => (fallback ? `${name}=${fallback}` : name))
          .join(", ") || "none"
      }`,
    );
  };
  if (args.length > placed.length && !parameters.some(({ takes }) => takes === "other positions")) throw miscounted();
  const given = new Map(placed.slice(0, args.length).map((parameter, k) => [parameter, args[k]]));
  const entries = new Map<string, Value>();
  for (const [keyword, value] of keywords) {
    const parameter = parameterFor(context, name, row, keyword, value.node.span);
    if (parameter.takes === "other keywords") entries.set(keyword, value);
    else if (given.has(parameter)) throw refusal(context, value.node, "syntax", `${parameter.name} is given twice`);
    else given.set(parameter, value);
  }
  return parameters.map((parameter): Value => {
    const { takes, fallback } = parameter;
    if (takes === "other positions") return tupleValue(node, args.slice(placed.length));
    if (takes === "other keywords") return { kind: "dict", node, entries };
    const value = given.get(parameter) ?? (fallback && defaultOf(node, fallback));
    if (!value) throw miscounted();
    return value;
  });
}
