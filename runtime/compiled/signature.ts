/** Holds the bindings of a call against the types that a module was compiled for. */
import { DTYPES, isInteger, type DType } from "../array/dtypes.js";
import { isReal } from "../array/elements.js";
import { describeValue, IndexingError, type Place, type Span } from "../errors/error.js";
import { formatShape, type View } from "../array/layout.js";
import { toInt, type Int } from "../scalar/math.js";
import { nestedAs } from "../array/nested.js";
import { placed, type Operand } from "../call/operands.js";
import { boundsOf, type Bounds } from "../call/options.js";
import { checkReach, type Strided } from "../array/strided.js";
import { contentOf, wrap } from "../array/wrap.js";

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
function canTake(leaf: unknown, dtype: DType): boolean {
  if (isInteger(dtype)) return typeof leaf === "bigint" || Number.isInteger(leaf);
  return dtype === "object" || (typeof leaf === "boolean") === (dtype === "bool");
}

/** Gives a scalar as a number where that is how it came. */
export function bindOne<Array extends Shaped>(
  source: string,
  { name, span, dtype, shape }: Declared,
  bindings: unknown,
  foreign?: Foreign<Array>,
): Operand<Strided | Array> {
  const place = { source, span };
  if (!Object.hasOwn(Object(bindings) as object, name))
    throw new IndexingError("unknown-name", `the name ${name} is not defined`, place);
  const value = contentOf((bindings as Record<string, unknown>)[name]);
  const refusal = (found: string, at?: Place): IndexingError =>
    new IndexingError(
      "value",
      `${name} ${found}, but the module was compiled for ${dtype ? dtype + formatShape(shape) : "null"}`,
      at,
    );
  if (!dtype) {
    if (value === null) return null;
    throw refusal(`is ${describeValue(value)}`, place);
  }
  const wrapped = wrap(value);
  if (wrapped) checkReach(wrapped);
  let array = wrapped ?? foreign?.(value);
  try {
    array ??= nestedAs(value, dtype, (leaf) => {
      if (!canTake(leaf, dtype)) throw refusal(`holds ${describeValue(leaf)}`);
    });
  } catch (error) {
    throw placed(error, place);
  }
  const sizes = array.shape;
  const fits = sizes.length === shape.length && shape.every((size, axis) => size === null || size === sizes[axis]);
  if (array.dtype !== dtype || !fits) throw refusal(`is ${array.dtype}${formatShape(sizes)}`, place);
  if (!isReal(value) || !takesNumbers(dtype)) return array;
  return dtype === "bool" ? value : isInteger(dtype) ? toInt(value as Int) || 0 : Number(value);
}

/** The kernel for a call, the tensor being indexed, and the operands. */
export function bind<Kernel, Array extends Shaped = never>(
  { source, operands: [root, ...declared], kernels }: Compiled<Kernel>,
  bindings: unknown,
  options: { readonly bounds?: Bounds } | undefined,
  foreign?: Foreign<Array>,
): [Kernel, Strided | Array, Operand<Strided | Array>[]] {
  const asArray = (operand: Operand<Strided | Array>, { dtype }: Declared): Operand<Strided | Array> =>
    typeof operand === "object" ? operand : nestedAs(operand, dtype as DType);
  const subject = asArray(bindOne(source, root, bindings, foreign), root) as Strided | Array;
  const operands = declared.map((own) => (own.name === root.name ? subject : bindOne(source, own, bindings, foreign)));
  const { tensors, numbers } = kernels[boundsOf(options)];
  const isNumber = ({ name, dtype, shape }: Declared, slot: number): boolean =>
    typeof operands[slot] !== "object" || !dtype || shape.length > 0 || name === root.name || !takesNumbers(dtype);
  if (numbers && declared.every(isNumber)) return [numbers, subject, operands];
  if (!tensors) throw new IndexingError("value", "this module takes its scalars as numbers, not as tensors");
  return [tensors, subject, operands.map((operand, slot) => asArray(operand, declared[slot]))];
}

/** Whether a scalar of the dtype can be one of Python's numbers. */
export function takesNumbers(dtype: DType): boolean {
  return dtype !== "object" && DTYPES[dtype].lanes === 1;
}
