/**
 * A plan as Python to paste. TensorFlow moves the elements. NumPy works the indices out, since TensorFlow's gathers
 * take few integer dtypes, count no index from the end, and check none on a GPU.
 */
import type { DType } from "../../runtime/array/dtypes.js";
import { MASK_NAMES, type MaskName } from "../lower/indexing/decode.js";
import type { Item } from "../lower/indexing/items.js";
import type { BooleanMask, Bound, GatherNd, Step, StridedSlice } from "../lower/indexing/plan.js";
import { hasBit } from "../lower/indexing/slice-step.js";
import { range } from "../lower/indexing/subscript.js";
import { SOURCE, type Term } from "../ir/term.js";
import type { ArrayValue } from "../lower/value.js";
import { asArray, enclosed, FAR, isWithin, listText, PRIMARY, saturated, type Code } from "./python/code.js";
import { boundCode, indexCode, itemText, partOf, selectorsOf, unreadSubscripts, type Printer } from "./python/numpy.js";
import { partsOf } from "./python/parts.js";
import { Script, type PythonCode } from "./python/script.js";
import { nameOf, type Subject } from "./subject.js";

/** The most that `tf.strided_slice` takes: axes of its input, and entries. */
const MAX_SLICED_RANK = 8;
const MAX_SLICE_ENTRIES = 30;
/** The most axes that `tf.gather_nd` indexes. */
const MAX_GATHERED_AXES = 7;
/** The highest rank that `np.broadcast_arrays` takes. */
const MAX_BROADCAST_RANK = 32;
/** The longest axis whose coordinates are written into an array, to look indices up in. */
const MAX_TABLE = 2 ** 24;

/** The dtypes that ndidx may give a nested list, and TensorFlow may not. It refuses `[True, 2]` without a hint. */
const NOT_INFERRED: readonly DType[] = ["int32", "int64", "uint64", "float64"];

/** What a step acts on. */
interface Input {
  readonly name: string;
  /** For each axis, its size, or the Python that finds it. */
  readonly sizes: readonly (number | string)[];
  /** Whether an axis is sure to be of this size. */
  readonly hasSize: (axis: number, size: Term) => boolean;
}

export function snakeCase(name: MaskName): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

function product(sizes: Input["sizes"]): string {
  const known = sizes.reduce<number>((all, size) => (typeof size === "number" ? all * size : all), 1);
  const unknown = sizes.filter((size) => typeof size === "string");
  return [...unknown, ...(known === 1 && unknown.length > 0 ? [] : [known])].join(" * ");
}

function stridedSlice(printer: Printer, { name }: Input, step: StridedSlice): string {
  const { script } = printer;
  if (step.begin.length === 0) return script.tf("identity", name);
  const entry = (bound: Bound): Code => {
    const part = printer.scalars.known(bound.term) === null ? partOf(printer, bound.node) : undefined;
    // Without `int(…)`, it also runs under `tf.function`.
    if (part?.form === "tensor" && part.value.dtype === "int32") return part;
    const code = boundCode(printer, bound);
    const { min, max } = code.range;
    const isFar = min >= FAR || max <= -FAR;
    return isFar && printer.scalars.known(bound.term) !== null
      ? { ...code, text: min > 0 ? "2**62" : "-2**62" }
      : saturated(script, code);
  };
  const begin = step.begin.map(entry);
  // An integer's end is never read.
  const end = step.end.map((bound, k) =>
    hasBit(step.shrinkAxisMask, k) && printer.scalars.known(bound.term) === null
      ? { ...begin[k], text: `${begin[k].text} + 1` }
      : entry(bound),
  );
  const lists = [begin, end, step.strides.map(entry)];
  // TensorFlow would cut the numbers of a plain list down to int32, in silence.
  const isNarrow = lists.flat().every(({ range: { min, max } }) => isWithin({ min: min + 1, max }, 2 ** 31));
  const texts = lists.map((codes) => listText(codes.map(({ text }) => text)));
  const masks = MASK_NAMES.flatMap((mask) => (step[mask] ? `${snakeCase(mask)}=${step[mask]}` : []));
  return script.tf(
    "strided_slice",
    name,
    ...texts.map((text) => (isNarrow ? text : script.np("int64", text))),
    ...masks,
  );
}

/** What a `StridedSlice` does, one axis at a time. The last goes first, so that the others stay where they are. */
function sliceByAxes(printer: Printer, { name, sizes }: Input, items: readonly Item[], target: string): string[] {
  const { script } = printer;
  const calls: string[] = [];
  for (const item of items.toReversed()) {
    const [input, axis] = [calls.length > 0 ? target : name, `axis=${item.axis}`];
    if (item.kind === "newaxis" || (item.kind === "mask" && item.taken === 0)) {
      calls.push(script.tf("expand_dims", input, axis));
    } else if (item.kind === "integer" || (item.kind === "slice" && (item.start ?? item.stop ?? item.step))) {
      const picked = `${script.np("arange", `${sizes[item.axis]}`)}[${itemText(printer, item)}]`;
      calls.push(script.tf("gather", input, picked, axis));
    }
  }
  return calls.length > 0 ? calls : [script.tf("identity", name)];
}

/** Counts negative indices from the end, and raises for one outside the axis. The result is of int64. */
function coordinates(script: Script, index: Code, size: number | string): string {
  if (typeof size === "number") {
    if (index.range.min >= 0 && index.range.max < size && index.form === "numpy") return index.text;
    if (size <= MAX_TABLE) return `${script.np("arange", `${size}`)}[${index.text}]`;
  }
  // With one axis, all that `ravel_multi_index` does is to check.
  const shifted = `${enclosed(asArray(script, index, "int64"), PRIMARY)} + ${size}`;
  return `(${script.np("ravel_multi_index", `[${shifted}]`, `[${product([2, size])}]`)} % ${size})`;
}

/** The coordinates of a mask's true elements, as arguments of a call. Sizes that are not known are checked. */
function maskCoordinates(printer: Printer, { sizes, hasSize }: Input, mask: ArrayValue, axis: number): string {
  const { script } = printer;
  const { text } = indexCode(printer, mask);
  if (mask.shape.every((size, k) => hasSize(axis + k, size))) return `*${script.np("nonzero", text)}`;
  return `*${script.np("indices", listText(sizes.slice(axis, axis + mask.shape.length)))}[:, ${text}]`;
}

function gather(printer: Printer, input: Input, step: GatherNd): string {
  const { script } = printer;
  const { name, sizes } = input;
  const count = step.indices.length;
  if (count === 1) {
    return script.tf("gather", name, coordinates(script, indexCode(printer, step.indices[0].array), sizes[0]));
  }
  // For each axis, its indices. A mask has none to check.
  const indices: (Code | undefined)[] = [];
  const arrays = selectorsOf(printer, step).map(([array, axis]) => {
    if (array.dtype !== "bool") return (indices[axis] = indexCode(printer, array)).text;
    return maskCoordinates(printer, input, array, axis);
  });
  // Broadcasting comes before the checks, since indices that select nothing go unchecked.
  const canBroadcast = step.indices.every(({ array }) => array.shape.length <= MAX_BROADCAST_RANK);
  const names = range(count).map(() => script.temporary());
  script.assign(names.join(", "), canBroadcast ? script.np("broadcast_arrays", ...arrays) : listText(arrays));
  const columns = names.map((text, axis) => {
    const index = indices[axis];
    return index ? coordinates(script, { ...index, text, level: PRIMARY }, sizes[axis]) : text;
  });
  const rest = sizes.slice(count);
  // `tf.gather_nd` refuses an empty tensor, even if what it would pick is empty too.
  if (canBroadcast && count <= MAX_GATHERED_AXES && rest.every((size) => typeof size === "number" && size > 0)) {
    return script.tf("gather_nd", name, script.np("stack", listText(columns), "-1"));
  }
  const rows = script.tf("reshape", name, listText([product(sizes.slice(0, count)), ...rest]));
  const terms = columns.map((column, axis) => {
    return axis === count - 1 ? column : `${column} * ${product(sizes.slice(axis + 1, count))}`;
  });
  return script.tf("gather", rows, terms.join(" + "));
}

function booleanMask(printer: Printer, { name, sizes, hasSize }: Input, { mask, axis }: BooleanMask): string {
  const { script, scalars } = printer;
  const part = partOf(printer, mask.node, true);
  let { text } = part.form === "tensor" ? part : indexCode(printer, mask);
  // NumPy lets an empty mask stand on axes of any size, and TensorFlow does not.
  if (mask.shape.some((size, k) => !scalars.known(size) && !hasSize(axis + k, size))) {
    const own = /^\w+$/.test(text) ? text : script.assign(script.temporary(), text);
    const none = script.np("full", listText(sizes.slice(axis, axis + mask.shape.length)), "False");
    text = `${own} if 0 not in ${own}.shape else ${none}`;
  }
  return script.tf("boolean_mask", name, text, ...(axis ? [`axis=${axis}`] : []));
}

/** The calls for one step, each of whose results is assigned to `target`. */
function callsOf(printer: Printer, input: Input, step: Step, items: readonly Item[], target: string): string[] {
  switch (step.op) {
    case "StridedSlice":
      return input.sizes.length <= MAX_SLICED_RANK && step.begin.length <= MAX_SLICE_ENTRIES
        ? [stridedSlice(printer, input, step)]
        : sliceByAxes(printer, input, items, target);
    case "Transpose":
      return [printer.script.tf("transpose", input.name, listText(step.perm))];
    case "GatherNd":
      return [gather(printer, input, step)];
    case "BooleanMask":
      return [booleanMask(printer, input, step)];
  }
}

/** The root is both the source and an operand, so one size of it has two terms. */
function areEqual(subject: Subject, x: Term, y: Term): boolean {
  const known = subject.scalars.known(x);
  if (known !== null) return known === subject.scalars.known(y);
  if (x.kind !== "field" || y.kind !== "field" || x.field !== "shape" || y.field !== "shape") return false;
  return x.axis === y.axis && nameOf(subject, x.slot) === nameOf(subject, y.slot);
}

/** The last statement assigns the result. No statement assigns to an operand. */
export function tensorflowCode(subject: Subject): PythonCode {
  const { plan, scalars, given, root, bounds, op } = subject;
  const script = new Script(given);
  if (op) script.remarks.push(`This reads the elements that ${op} updates.`);
  if (bounds !== "raise") script.remarks.push(`Only for indices within their axes: TensorFlow has no "${bounds}".`);
  const typed = new Set(
    subject.names.filter((_, slot) => plan.operands[slot].kind === "array" && !scalars.array(slot).data),
  );
  const printer: Printer = { ...partsOf(subject), script, scalars, typed, written: new Map() };
  const target = script.fresh("x");

  const source = scalars.array(SOURCE);
  let name = script.operand(root);
  if (source.data && plan.dtype !== "object" && (NOT_INFERRED.includes(plan.dtype) || source.shape.includes(0))) {
    const hint = `dtype_hint=${script.global("tf")}.${plan.dtype}`;
    name = script.assign(target, script.tf("convert_to_tensor", name, hint));
  }
  const steps = plan.subscripts.flatMap(({ steps: own, items }) => own.map((step) => ({ step, items })));
  for (const [k, { step, items }] of steps.entries()) {
    const shape = k === 0 ? plan.sourceShape : plan.transforms[k - 1].shape;
    const shapeText = (): string => (name === target ? `${name}.shape` : script.np("shape", name));
    const input: Input = {
      name,
      sizes: shape.map((size, axis) => (scalars.known(size) as number | null) ?? `${shapeText()}[${axis}]`),
      hasSize: (axis, size) => areEqual(subject, shape[axis], size),
    };
    const calls = callsOf(printer, input, step, items, target);
    if (k === steps.length - 1) {
      const all = plan.subscripts.flatMap((subscript) => subscript.items);
      for (const text of unreadSubscripts(printer, all)) script.assign(script.temporary(), text);
    }
    for (const call of calls) name = script.assign(target, call);
  }
  return { remarks: script.remarks, imports: script.imports, assignments: script.assignments };
}
