/** The parts of an index as NumPy code, which works whether the operands are arrays, tensors or lists. */
import { isInteger, type DType } from "../../../runtime/array/dtypes.js";
import type { Scalar } from "../../../runtime/scalar/operations.js";
import type { Frame } from "../../codegen/interpreter/frame.js";
import type { Item } from "../../lower/indexing/items.js";
import type { Bound, GatherNd, Step } from "../../lower/indexing/plan.js";
import { ANY, FLAG, rangeOfType, SIZE, union } from "../../ir/ranges.js";
import { toArray } from "../../lower/expressions/sequences.js";
import { planSubscript } from "../../lower/indexing/subscript.js";
import type { Range, Term } from "../../ir/term.js";
import { isSequence, type ArrayValue, type SequenceValue, type Value } from "../../lower/value.js";
import { refusal } from "../../lower/context.js";
import { knownTruth } from "../../lower/expressions/conversions.js";
import { OF_SUBSCRIPTS } from "../../lower/functions/call.js";
import { isNumPyMethod } from "../../lower/functions/table.js";
import type { AttributeNode, CallNode, Entry, Node, SubscriptNode } from "../../parser/ast.js";
import { printNode } from "../../parser/print.js";
import { UNARY } from "../../parser/operators.js";
import { binaryCode, unaryCode, type Goal, type Part } from "./arithmetic.js";
import {
  asArray,
  asNumber,
  enclosed,
  exactly,
  fitsInt64,
  integerCode,
  listText,
  PRIMARY,
  saturated,
  type Code,
} from "./code.js";
import { withChildren, type Parts } from "./parts.js";
import type { Script } from "./script.js";

/** A longer text gets a variable. That also keeps a deep expression within what Python's parser takes. */
const MAX_INLINE = 60;

export interface Printer extends Parts {
  readonly script: Script;
  readonly scalars: Frame;
  /** The operands that were given by type. In Python they are arrays or tensors, never lists. */
  readonly typed: ReadonlySet<string>;
  /** What has been written, so that a part that is used twice is given one variable. */
  readonly written: Map<Node, Part>;
}

function numpyCode(text: string, held: DType, range: Range = held === "bool" ? FLAG : ANY): Code {
  return { text, level: PRIMARY, form: "numpy", held, range };
}

/** A number whose value is known, written out. */
function numberCode(script: Script, dtype: DType, value: Scalar): Code {
  if (isInteger(dtype)) return integerCode(BigInt(value));
  const range = exactly(Number(value));
  const facts = { level: range.min < 0 ? UNARY : PRIMARY, form: "number", range } as const;
  if (dtype === "bool") return { text: value ? "True" : "False", held: dtype, ...facts };
  const text = String(range.min)
    .replace(/^\d+$/, "$&.0")
    .replace(/NaN|Infinity/, (word) => `${script.global("np")}.${word.slice(0, 3).toLowerCase()}`);
  return { text, held: dtype, ...facts };
}

function sizeCode({ scalars }: Printer, text: string, size: Term): Code {
  const known = scalars.known(size);
  return { text, level: PRIMARY, form: "number", held: "int64", range: known === null ? SIZE : exactly(Number(known)) };
}

/** The dtype in which several parts are held side by side, where ndidx gives them `dtype`. */
function commonHolder(dtype: DType, parts: readonly Code[]): DType {
  return !isInteger(dtype) ? dtype : parts.every(fitsInt64) ? "int64" : "object";
}

function sequenceCode(printer: Printer, sequence: SequenceValue, { dtype }: ArrayValue): Code {
  const { script } = printer;
  const leavesOf = (value: Value): Part[] =>
    isSequence(value) ? value.items.flatMap(leavesOf) : [partOf(printer, value.node)];
  const leaves = leavesOf(sequence);
  const held = commonHolder(dtype, leaves);
  const textOf = (value: Value): string => {
    if (isSequence(value)) return listText(value.items.map(textOf));
    const leaf = partOf(printer, value.node);
    if (leaf.value.shape.length === 0 && isInteger(dtype)) return asNumber(script, leaf, dtype).text;
    return leaf.form === "number" ? leaf.text : asArray(script, leaf, held).text;
  };
  return { ...numpyCode(textOf(sequence), held, union(leaves.map(({ range }) => range))), form: "any" };
}

function arangeCode(printer: Printer, args: readonly Node[], { dtype }: ArrayValue): Code {
  const { script } = printer;
  const numbers = args.map((arg) => asNumber(script, partOf(printer, arg), dtype));
  const held = commonHolder(dtype, numbers);
  const texts = numbers.map(({ text }) => text);
  if (held === "object") texts.push(`dtype=${script.global("object")}`);
  const ends = numbers.slice(0, 2).map(({ range }) => range);
  const range = args.length === 1 ? { min: 0, max: Math.max(0, ends[0].max - 1) } : union(ends);
  return numpyCode(script.np("arange", ...texts), held, range);
}

function whereCode(printer: Printer, args: readonly Node[], { dtype }: ArrayValue): Code {
  const { script } = printer;
  const [condition, ...choices] = args.map((arg) => partOf(printer, arg));
  const held = commonHolder(dtype, choices);
  // Without an array of objects beside it, `np.where` takes no integer past int64.
  const staysNumber = (code: Code): boolean => code.form === "number" && code.held === held && held !== "object";
  const texts = choices.map((code) => (staysNumber(code) ? code : asArray(script, code, held)).text);
  const range = union(choices.map((code) => code.range));
  return numpyCode(script.np("where", asArray(script, condition).text, ...texts), held, range);
}

/** The functions that give an array or a number. Those that give a tuple are written item by item. */
function callCode(printer: Printer, name: string, args: readonly Node[], goal: Goal): Code {
  const { script } = printer;
  const { value } = goal;
  switch (name) {
    case "arange":
      return arangeCode(printer, args, value);
    case "where":
      return whereCode(printer, args, value);
    case "abs":
      return unaryCode(script, name, partOf(printer, args[0]), goal);
    case "len": {
      const [size] = value.at([]);
      // The items of a list or a tuple need not make an array.
      if (isSequence(printer.valueOf(args[0]))) return numberCode(script, "int64", size.min);
      return sizeCode(printer, `${script.global("len")}(${partOf(printer, args[0]).text})`, size);
    }
    default: {
      // NumPy's function of the same name. `np.isnan` and its kin refuse an array of Python's own integers. They get
      // `x != 0` in its place, for which the answer is the same.
      const arrays = args.map((arg) => partOf(printer, arg));
      const texts = arrays.map((code) =>
        code.held === "object" ? `${enclosed(asArray(script, code), PRIMARY)} != 0` : asArray(script, code).text,
      );
      return numpyCode(script.np(name, ...texts), value.dtype);
    }
  }
}

function nonzeroCode(printer: Printer, array: Code, axis: number): Code {
  const { script } = printer;
  return numpyCode(`${script.np("nonzero", asArray(script, array).text)}[${axis}]`, "int64", SIZE);
}

/** The name of a function that has exact integers in a lone subscript, and so is not simply NumPy's. */
function exactName({ callee, args, keywords }: CallNode): string | undefined {
  const isPlain = callee.kind === "global" && keywords.length === 0 && args.every(({ kind }) => kind !== "starred");
  const name = isPlain && OF_SUBSCRIPTS.test(callee.name) ? callee.name.replace("np.", "") : undefined;
  return name === "arange" && args.length > 3 ? undefined : name;
}

/** What has NumPy's own meaning is printed as it is written, over operands that have their own dtypes. */
function asWritten(printer: Printer, node: Node): string {
  const { script, valueOf } = printer;
  const operand = (child: Node): Node => {
    if (child.kind === "starred") return { ...child, operand: operand(child.operand) };
    const value = valueOf(child);
    if (value.kind !== "array") return rewritten(child);
    const part = partOf(printer, child);
    const code = value.form === "number" ? part : asArray(script, asArray(script, part), value.dtype);
    return { kind: "name", span: child.span, name: enclosed(code, PRIMARY) };
  };
  const rewritten = (own: Node): Node => {
    const callee = own.kind === "call" ? own.callee : own;
    const isForeign =
      callee.kind === "global"
        ? /^(?:torch|math)\./.test(callee.name)
        : own.kind === "call" && !isNumPyMethod(own.callee.name);
    if (isForeign || own.kind === "choice" || own.kind === "logical")
      throw refusal(
        printer.context,
        own,
        "unsupported",
        "this cannot be printed as NumPy's",
        "write it with np's functions",
      );
    const named = callee.kind === "global" && {
      ...callee,
      name: callee.name.replace(/^j?np(?=\.)/, () => script.global("np")),
    };
    if (own.kind !== "call") return named || withChildren(own, operand);
    const isArgsort = own.callee.name.endsWith("argsort");
    // Sorts are stable here.
    const stable: Entry = { name: "stable", span: own.span, value: { kind: "boolean", span: own.span, value: true } };
    const call = withChildren(own, operand) as CallNode;
    return {
      ...call,
      callee: named || call.callee,
      keywords:
        isArgsort && call.keywords.every(({ name }) => name === "axis") ? [...call.keywords, stable] : call.keywords,
    };
  };
  return printNode(rewritten(node));
}

/** Item `k` of the tuple that `.shape` or a function gives. */
function tupleItemCode(printer: Printer, tuple: AttributeNode | CallNode, k: number, { dtype }: ArrayValue): Code {
  const { script } = printer;
  if (tuple.kind === "attribute") {
    const array = partOf(printer, tuple.target);
    return sizeCode(printer, `${script.np("shape", array.text)}[${k}]`, array.value.shape[k]);
  }
  const name = exactName(tuple);
  if (!name) return { ...numpyCode(`${asWritten(printer, tuple)}[${k}]`, dtype, rangeOfType(dtype)), form: "any" };
  if (name !== "ix_") return nonzeroCode(printer, partOf(printer, tuple.args[0]), k);
  const given = partOf(printer, tuple.args[k]);
  const array = given.held === "bool" ? nonzeroCode(printer, given, 0) : asArray(script, given);
  const axes = tuple.args.map((_, axis) => (axis === k ? ":" : "None"));
  return { ...array, text: enclosed(array, PRIMARY) + listText(axes), level: PRIMARY };
}

/** An integer index or a slice's bound as a Python integer: its value if that is known. */
export function boundCode(printer: Printer, { term, node }: Bound): Code {
  const { script, scalars } = printer;
  const known = scalars.known(term);
  return known === null ? asNumber(script, partOf(printer, node), "int64") : numberCode(script, "int64", known);
}

/** An index array or a mask, in a form that NumPy and TensorFlow take for one. */
export function indexCode(printer: Printer, { node, shape }: ArrayValue): Code {
  const { script, scalars } = printer;
  const code = partOf(printer, node, true);
  if (!fitsInt64(code)) return saturated(script, code);
  // Integers that were given by value may be floats in Python, as `[1.0]` is. So is an empty list.
  const hasDType = code.form === "tensor" || code.held === "bool" || isSequence(printer.valueOf(node));
  const staysAsGiven =
    hasDType && code.form !== "number" && code.held !== "object" && shape.every((size) => scalars.known(size));
  return staysAsGiven ? code : asArray(script, code, code.held === "bool" ? "bool" : "int64");
}

export function itemText(printer: Printer, item: Item): string {
  switch (item.kind) {
    case "integer":
      return saturated(printer.script, boundCode(printer, item.index)).text;
    case "slice": {
      const bounds = item.step ? [item.start, item.stop, item.step] : [item.start, item.stop];
      return bounds.map((bound) => (bound ? boundCode(printer, bound).text : "")).join(":");
    }
    case "ellipsis":
      return "...";
    case "newaxis":
      return "None";
    case "array":
    case "mask":
      return indexCode(printer, item.array).text;
  }
}

/** The arrays of a gather as they were written, each with its first axis. The plan has a mask as its coordinates. */
export function selectorsOf(printer: Printer, { indices }: GatherNd): [ArrayValue, number][] {
  const selectors: [ArrayValue, number][] = [];
  for (let axis = 0; axis < indices.length;) {
    const { array, maskSize } = indices[axis];
    // The node of a coordinate is `nonzero(mask)[k]`.
    const mask = maskSize && ((array.node as SubscriptNode).target as CallNode).args[0];
    const selector = mask ? toArray(printer.context, printer.valueOf(mask)) : array;
    selectors.push([selector, axis]);
    axis += mask ? selector.shape.length : 1;
  }
  return selectors;
}

/** A step of `oindex` or `vindex`, which NumPy lacks, as what follows an array. */
function stepTrailer(printer: Printer, step: Step, items: readonly Item[]): string {
  const whole = (count: number): string[] => new Array<string>(count).fill(":");
  switch (step.op) {
    case "StridedSlice":
      return listText(
        items.flatMap((item) => {
          if (item.kind !== "array" && item.kind !== "mask") return itemText(printer, item);
          return item.taken > 0 ? whole(item.taken) : "None";
        }),
      );
    case "Transpose":
      return `.transpose(${step.perm.join(", ")})`;
    case "GatherNd":
      return listText(selectorsOf(printer, step).map(([array]) => indexCode(printer, array).text));
    case "BooleanMask":
      return listText([...whole(step.axis), indexCode(printer, step.mask).text]);
  }
}

function subscriptCode(printer: Printer, node: SubscriptNode, value: ArrayValue): Code {
  const { script, context, valueOf } = printer;
  const [target, index] = [valueOf(node.target), valueOf(node.index)];
  if (isSequence(target)) {
    const [term] = (index as ArrayValue).at([]);
    const item = term.kind === "constant" ? target.items.at(term.min) : undefined;
    if (item && (node.target.kind === "call" || node.target.kind === "attribute")) {
      return tupleItemCode(printer, node.target, target.items.indexOf(item), value);
    }
    if (item) return partOf(printer, item.node);
  }
  const part = partOf(printer, node.target);
  const array = asArray(script, part);
  const { items, steps } = planSubscript(context, part.value.shape.length, index, node.mode);
  const trailer =
    node.mode === "numpy" || items.length === 0
      ? `[${items.map((item) => itemText(printer, item)).join(", ") || "()"}]`
      : steps.map((step) => stepTrailer(printer, step, items)).join("");
  // One element of an array of objects is the object itself.
  const form = value.shape.length === 0 && array.held === "object" ? "any" : "numpy";
  const code = { ...array, text: enclosed(array, PRIMARY) + trailer, level: PRIMARY, form } as const;
  return value.form === "number" ? asNumber(script, code, value.dtype) : code;
}

function codeOf(printer: Printer, node: Node, goal: Goal): Code {
  const { script, scalars } = printer;
  const { value } = goal;
  const { dtype, form } = value;
  const name = node.kind === "call" && exactName(node);
  const isOfArrays = (...nodes: Node[]): boolean => nodes.some((own) => printer.valueOf(own).kind === "array");
  if (name) return callCode(printer, name, node.args, goal);
  if (node.kind === "unary" && node.operator !== "not")
    return unaryCode(script, node.operator, partOf(printer, node.operand), goal);
  if (node.kind === "binary" && !/^(?:\/|\*\*|<<|>>|@)$/.test(node.operator) && isOfArrays(node.left, node.right))
    return binaryCode(script, node.operator, partOf(printer, node.left), partOf(printer, node.right), goal);
  if (node.kind === "subscript" && printer.valueOf(node.target).kind !== "global")
    return subscriptCode(printer, node, value);
  const known = form === "number" && dtype !== "complex128" ? scalars.known(value.at([])[0]) : null;
  if (known !== null) return numberCode(script, dtype, known);
  if (node.kind === "choice")
    return partOf(printer, knownTruth(printer.context, printer.valueOf(node.condition)) ? node.ifTrue : node.ifFalse);
  if (node.kind !== "name") {
    const text = asWritten(printer, node);
    const code = numpyCode(
      ["call", "attribute", "subscript"].includes(node.kind) ? text : `(${text})`,
      dtype,
      rangeOfType(dtype),
    );
    return { ...code, form: form === "number" ? "number" : "any" };
  }
  const held = isInteger(dtype) && dtype !== "uint64" ? "int64" : dtype;
  return {
    ...numpyCode(script.operand(node.name), held, rangeOfType(dtype)),
    form: printer.typed.has(node.name) ? "tensor" : "any",
  };
}

export function partOf(printer: Printer, node: Node, isIndex: boolean = false): Part {
  const { script, context, valueOf, written } = printer;
  let part = written.get(node);
  if (part) return part;
  const given = valueOf(node);
  const value = toArray(context, given);
  const code = isSequence(given) ? sequenceCode(printer, given, value) : codeOf(printer, node, { value, isIndex });
  part = { ...code, value, isScalar: value.shape.length === 0 };
  if (code.text.length > MAX_INLINE && node.kind !== "name") {
    part = { ...part, text: script.assign(script.temporary(), code.text), level: PRIMARY };
  }
  written.set(node, part);
  return part;
}

/** The subscripts inside `items` whose elements no code reads, as in `len(b[i])`. A bad index is an error there too. */
export function unreadSubscripts(printer: Printer, items: readonly Item[]): string[] {
  const { scalars, valueOf, values, written } = printer;
  for (const { node } of items) valueOf(node);
  return [...values].reverse().flatMap(([node, value]) => {
    if (node.kind !== "subscript" || value.kind !== "array" || written.has(node)) return [];
    const isKnown = value.shape.length === 0 && scalars.known(value.at([])[0]) !== null;
    const isFixed = isSequence(valueOf(node.target)) && node.index.kind === "integer";
    return isKnown || isFixed ? [] : partOf(printer, node).text;
  });
}
