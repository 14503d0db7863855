/** Lowers a call. A function that is written in the language is lowered in the call's place, and so is fused with all else. */
import type { Node } from "../../parser/ast.js";
import { refusal, type Context, type Scope } from "../context.js";
import { asArray, checkCast, converted, dtypeOf, oneOrMany } from "../expressions/conversions.js";
import { resultType } from "../expressions/promote.js";
import { toArray } from "../expressions/sequences.js";
import { bind, execute } from "../statements/execute.js";
import { allOfArray, assignResult } from "../statements/write.js";
import { keyOf, usesOf } from "../uses.js";
import { describe, isPythonNumber, itemNode, tupleValue, type ArrayValue, type Value } from "../value.js";
import { LAYOUTS } from "./library.js";
import { unknownName } from "./names.js";
import type { Row } from "./row.js";
import { matchArguments, parametersOf, type Parameter } from "./signatures.js";
import { rowOf, UFUNC_METHOD } from "./table.js";
import { unpack } from "./unpack.js";

/** In a lone subscript these keep its exact integers. All other functions have NumPy's meaning there too. */
export const OF_SUBSCRIPTS = /^(?:slice|len|abs|np\.(?:abs|arange|ix_|where|nonzero|isnan|isfinite))$/;

const TESTS = /^np\.(?:less|greater|equal|not_equal|logical_|is|signbit)/;

const WRITERS = /^(?:np\.(?:put|put_along_axis|putmask|copyto|fill_diagonal|\w+\.at)|\.(?:fill|sort|partition|put))$/;

function convertArgument(context: Context, { annotation, fallback }: Parameter, value: Value): Value {
  if (!annotation || (value.kind === "none" && fallback === "None")) return value;
  if (annotation === "dtype") return { kind: "dtype", node: value.node, dtype: dtypeOf(context, value) };
  if (annotation === "ints") return tupleValue(value.node, oneOrMany(context, value));
  if (context.scope.kind === "subscript") return toArray(context, value);
  return annotation === "operand" && value.kind === "array" ? value : asArray(context, value);
}

function lowerBody(
  context: Context,
  node: Node,
  [signature, body, kind]: Row,
  given: ReadonlyMap<string, Value>,
): Value {
  if (typeof body !== "string") return body(context, node, ...([...given.values()] as never[]));
  // All of a definition's statements point at the call.
  const statements = unpack(LAYOUTS, signature, body, node.span);
  const { operands, uses } = usesOf(statements);
  context.scope = { kind: kind ? "elementwise" : "definition", names: new Map(), uses };
  for (const operand of operands) {
    const value = given.get(keyOf(operand));
    if (value) bind(context, keyOf(operand), value, uses.get(operand));
  }
  return execute(context, statements) as Value;
}

/**
 * A ufunc casts its operands to `dtype`, which is that of its result, and gives NumPy's scalar for Python's numbers. With
 * a dtype of bool, a test takes its operands as they are.
 */
function lowerUfunc(context: Context, node: Node, row: Row, given: Map<string, Value>, out: Value): Value {
  const [where, casting, wanted] = [take(given, "where"), take(given, "casting"), take(given, "dtype")];
  const dtype = wanted.kind === "dtype" ? wanted.dtype : undefined;
  const working = dtype === "bool" && TESTS.test(row[0]) ? undefined : dtype;
  const areNumbers = [...given.values()].every(isPythonNumber) && context.scope.kind !== "subscript";
  for (const [name, value] of given as Map<string, ArrayValue>) {
    const own = working && value.form === "number" ? resultType(value, { form: "array", dtype: working }) : value.dtype;
    checkCast(context, value.node, own, working ?? own, casting);
    if (working || areNumbers) given.set(name, converted(context, value.node, value, working ?? own));
  }
  let result = lowerBody(context, node, row, given) as ArrayValue;
  if (dtype && result.dtype !== dtype)
    throw refusal(
      context,
      wanted.node,
      "value",
      `this function cannot give ${dtype}`,
      "convert its result with astype",
    );
  if (out.kind === "array") {
    checkCast(context, node, result.dtype, out.dtype, casting);
    result = converted(context, node, result, out.dtype);
  }
  if (where.kind === "none") return result;
  const otherwise = out.kind === "none" ? context.call(node, "np.zeros_like", [result]) : out;
  return context.call(node, "np.where", [where, result, otherwise]);
}

function take(given: Map<string, Value>, name: string): Value {
  const value = given.get(name) as Value;
  given.delete(name);
  return value;
}

/** An `out` that has no name is seen by nothing else, so it only gives the result its shape and dtype. */
function deliver(context: Context, node: Node, result: Value, out: Value): Value {
  if (out.kind !== "array" || result.kind !== "array")
    throw refusal(context, out.node, "value", `out is an array, not ${describe(out)}`);
  if (!out.view) return context.call(node, "np.full_like", [out, result]);
  assignResult(context, node, allOfArray(out), result);
  return out;
}

function checkWriter(context: Context, node: Node, { kind }: Scope): void {
  if (kind === "subscript")
    throw refusal(context, node, "unsupported", "an index cannot write", "run the line with nd");
  if (kind === "program" && node !== context.statement.value)
    throw refusal(
      context,
      node,
      "unsupported",
      "a call that writes cannot be part of an expression",
      "give it a statement of its own",
    );
}

export function lowerCall(
  context: Context,
  node: Node,
  name: string,
  args: readonly Value[],
  keywords: ReadonlyMap<string, Value>,
): Value {
  const outer = context.scope;
  if (WRITERS.test(name)) checkWriter(context, node, outer);
  const row = rowOf(name);
  if (!row) throw unknownName(context, node, name);
  const ufunc = UFUNC_METHOD.exec(name)?.[1];
  const all: readonly Value[] = ufunc ? [{ kind: "global", node, text: ufunc }, ...args] : args;
  const values = matchArguments(context, node, [name, row], all, keywords);
  if (outer.kind !== "subscript" || !OF_SUBSCRIPTS.test(name)) context.scope = { kind: "definition", names: new Map() };
  const given = new Map(
    parametersOf(row).map((parameter, k) => [parameter.name, convertArgument(context, parameter, values[k])]),
  );
  const out: Value = given.has("out") ? take(given, "out") : { kind: "none", node };
  if (out.kind === "array" && out.view) checkWriter(context, node, outer);
  const result = row[2] === "ufunc" ? lowerUfunc(context, node, row, given, out) : lowerBody(context, node, row, given);
  const delivered = out.kind === "none" ? result : deliver(context, node, result, out);
  context.scope = outer;
  const isTupleOfCall =
    delivered.kind === "tuple" && (node.kind === "call" || name.endsWith("[]")) && outer.kind === "subscript";
  // A plan names each index array by its text.
  if (isTupleOfCall)
    return tupleValue(
      node,
      delivered.items.map((item, k) => ({ ...item, node: itemNode(node, k) })),
    );
  return { ...delivered, node };
}
