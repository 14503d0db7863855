/** Holds the bindings of a call against the types that a module was compiled for. */
import { DTYPES, KIND_LEVELS, type DType } from "../dtypes.js";
import { describeValue, IndexingError, type Span } from "../errors.js";
import { formatShape, sizeOf, type View } from "../layout.js";
import { fromNested } from "../nested.js";
import { toOperand, type Operand } from "../operands.js";
import { boundsOf, type Bounds } from "../options.js";
import type { Strided } from "../strided.js";
import { contentOf } from "../wrap.js";

/** Compiled modules hold these objects, so a field is never renamed or given another meaning. */
export interface Declared {
  readonly name: string;
  readonly span: Span;
  /** Null for None. */
  readonly dtype: DType | null;
  /** A null is any size. */
  readonly shape: readonly (number | null)[];
}

/** An operand of rank 0 means one thing as a number and another as a tensor, so each has its own kernel. */
export interface Variants<Kernel> {
  readonly tensors?: Kernel;
  readonly numbers?: Kernel;
}

export interface Compiled<Kernel> {
  readonly source: string;
  /** The tensor being indexed, then the operands by slot. */
  readonly operands: readonly Declared[];
  readonly kernels: Readonly<Record<Bounds, Variants<Kernel>>>;
}

type Shaped = Pick<View, "dtype" | "shape">;

/** Gives an array on a device as it is, and undefined for anything else. */
export type Foreign<Array> = (value: unknown) => Array | undefined;

/** Which of JavaScript's values can take on a dtype: flags stay flags, and no fraction becomes an integer. */
function canTake(found: DType, dtype: DType): boolean {
  const [from, to] = [KIND_LEVELS[DTYPES[found].kind], KIND_LEVELS[DTYPES[dtype].kind]];
  return from === to || (from > 0 && from < to);
}

function bindOne<Array extends Shaped>(
  source: string,
  declared: Declared,
  bindings: unknown,
  foreign?: Foreign<Array>,
): Operand<Strided | Array> {
  const { name, span, dtype, shape } = declared;
  const place = { source, span };
  if (!Object.hasOwn(Object(bindings) as object, name))
    throw new IndexingError("unknown-name", `the name ${name} is not defined`, place);
  const value = contentOf((bindings as Record<string, unknown>)[name]);
  const isPlain = typeof value !== "object" || Array.isArray(value);
  if (dtype === null && value === null) return null;
  const operand =
    isPlain && dtype === "object" ? fromNested(value, dtype) : (foreign?.(value) ?? toOperand(value, place));
  let array = typeof operand === "object" ? operand : fromNested(operand, undefined, true);
  if (
    isPlain &&
    dtype &&
    array &&
    array.dtype !== dtype &&
    (canTake(array.dtype, dtype) || sizeOf(array.shape) === 0)
  ) {
    array = fromNested(value, dtype);
  }
  const sizes = array?.shape;
  if (
    array?.dtype === dtype &&
    sizes?.length === shape.length &&
    shape.every((size, k) => (size ?? sizes[k]) === sizes[k])
  ) {
    return typeof operand === "object" || DTYPES[array.dtype].lanes === 2 ? array : operand;
  }
  const [wanted, given] = [
    dtype ? dtype + formatShape(shape) : "null",
    array ? array.dtype + formatShape(array.shape) : describeValue(value),
  ];
  throw new IndexingError("value", `${name} is ${given}, but the module was compiled for ${wanted}`, place);
}

/** The kernel for a call, the tensor being indexed, and the operands. */
export function bind<Kernel, Array extends Shaped = never>(
  { source, operands: [root, ...declared], kernels }: Compiled<Kernel>,
  bindings: unknown,
  options: { readonly bounds?: Bounds } | undefined,
  foreign?: Foreign<Array>,
): [Kernel, Strided | Array, Operand<Strided | Array>[]] {
  const asArray = (operand: Operand<Strided | Array>, { dtype }: Declared): Operand<Strided | Array> =>
    typeof operand === "object" ? operand : fromNested(operand, dtype as DType);
  const subject = asArray(bindOne(source, root, bindings, foreign), root) as Strided | Array;
  const operands = declared.map((own) => (own.name === root.name ? subject : bindOne(source, own, bindings, foreign)));
  const { tensors, numbers } = kernels[boundsOf(options)];
  const isNumber = ({ name, dtype, shape }: Declared, slot: number): boolean =>
    typeof operands[slot] !== "object" || !dtype || shape.length > 0 || name === root.name || !takesNumbers(dtype);
  if (numbers && declared.every(isNumber)) {
    const isFloat = (slot: number): boolean =>
      typeof operands[slot] === "bigint" && DTYPES[declared[slot].dtype as DType].kind === "float";
    return [numbers, subject, operands.map((operand, slot) => (isFloat(slot) ? Number(operand) : operand))];
  }
  if (!tensors) throw new IndexingError("value", "this module takes its scalars as numbers, not as tensors");
  return [tensors, subject, operands.map((operand, slot) => asArray(operand, declared[slot]))];
}

/** Whether a scalar of the dtype can be one of Python's numbers. */
export function takesNumbers(dtype: DType): boolean {
  return dtype !== "object" && DTYPES[dtype].lanes === 1;
}
