/** The array that programs hold. */
import type { DType, Storage } from "../../runtime/array/dtypes.js";
import { IndexingError } from "../../runtime/errors/error.js";
import { isDense, reshapedStrides, sizeOf } from "../../runtime/array/layout.js";
import type { ReadOptions } from "../../runtime/call/output.js";
import { checkLent } from "../../runtime/array/rooms.js";
import { Strided } from "../../runtime/array/strided.js";
import { checkDType } from "../../runtime/array/wrap.js";
import { COSTS } from "../../runtime/stager/cost.js";
import { bindBeside, bindNames } from "./bindings.js";
import { select } from "./call.js";
import { Cpu } from "../engine/cpu.js";
import { ENGINE, type Engine } from "../engine/engine.js";
import { compareByValueInTests } from "./equality.js";
import { formatArray, INSPECT, inspected } from "../print/array.js";
import { listOf, resolveShape, transposed } from "./reshape.js";
import { Selection } from "./selection.js";
import { SITES, type Sites } from "../engine/sites.js";
import type { Bindings, IndexOperand, SelectionOptions } from "./types.js";

/** An n-dimensional array that is indexed as NumPy's are. Make one with `tensor`, `zeros` or `arange`. */
export class Tensor<D extends DType = DType> extends Strided<D> {
  static {
    compareByValueInTests();
  }

  get [ENGINE](): Engine {
    return cpu;
  }

  /** The number of elements. */
  get size(): number {
    return sizeOf(this.shape);
  }

  /** The number of axes. */
  get ndim(): number {
    return this.shape.length;
  }

  /** A view with the axes reversed. */
  get T(): Tensor<D> {
    return this.transpose();
  }

  /** Reads an index. A basic one gives a view, any other a copy. */
  idx(strings: TemplateStringsArray, ...holes: IndexOperand[]): Tensor<D>;
  idx(source: string, bindings?: Bindings, options?: ReadOptions<Tensor>): Tensor<D>;
  idx(index: TemplateStringsArray | string, ...rest: unknown[]): Tensor<D> {
    return read(SITES.numpy, this, index, rest);
  }

  /** As `idx`, but each array acts on its own axis, in place. */
  oindex(strings: TemplateStringsArray, ...holes: IndexOperand[]): Tensor<D>;
  oindex(source: string, bindings?: Bindings, options?: ReadOptions<Tensor>): Tensor<D>;
  oindex(index: TemplateStringsArray | string, ...rest: unknown[]): Tensor<D> {
    return read(SITES.oindex, this, index, rest);
  }

  /** As `idx`, but the broadcast axes of the arrays always come first. */
  vindex(strings: TemplateStringsArray, ...holes: IndexOperand[]): Tensor<D>;
  vindex(source: string, bindings?: Bindings, options?: ReadOptions<Tensor>): Tensor<D>;
  vindex(index: TemplateStringsArray | string, ...rest: unknown[]): Tensor<D> {
    return read(SITES.vindex, this, index, rest);
  }

  /** Selects elements, to read, write or differentiate. */
  at(strings: TemplateStringsArray, ...holes: IndexOperand[]): Selection<Tensor<D>>;
  at(source: string, bindings?: Bindings, options?: SelectionOptions<Tensor>): Selection<Tensor<D>>;
  at(index: TemplateStringsArray | string, ...rest: unknown[]): Selection<Tensor<D>> {
    checkLent?.(this.data);
    return new Selection(select(SITES.numpy, this, index, rest), this);
  }

  /** The same elements in another shape, in which one size may be −1. A view where the strides allow one. */
  reshape(...sizes: number[]): Tensor<D>;
  reshape(shape: readonly number[]): Tensor<D>;
  reshape(...args: unknown[]): Tensor<D> {
    checkLent?.(this.data);
    const resolved = resolveShape(this.shape, listOf(args));
    const strides = reshapedStrides(this, resolved);
    if (strides) return new Tensor(this.data, this.dtype, resolved, strides, this.offset);
    return new Tensor(this.copy().data, this.dtype, resolved);
  }

  /** A view whose axis `k` is axis `perm[k]` of this tensor. Without `perm`, the axes are reversed. */
  transpose(...axes: number[]): Tensor<D>;
  transpose(perm?: readonly number[]): Tensor<D>;
  transpose(...args: unknown[]): Tensor<D> {
    checkLent?.(this.data);
    const { shape, strides, offset } = transposed(this, listOf(args));
    return new Tensor(this.data, this.dtype, shape, strides, offset);
  }

  /** A copy in C order with another dtype. As in NumPy, a float is truncated, and an integer that does not fit wraps around. */
  astype<To extends DType>(dtype: To): Tensor<To> {
    return cpu.cast(this, checkDType(dtype)) as Tensor<To>;
  }

  /** A tensor with its own storage, in C order. */
  copy(): Tensor<D> {
    return cpu.copy(this) as Tensor<D>;
  }

  /** The storage of the elements in C order. It shares memory with `data` where they already lie so. */
  override toTypedArray(): Storage<D> {
    return isDense(this) || this.size < COSTS.compileFrom ? super.toTypedArray() : this.copy().data;
  }

  /** Gives `t[0]`, `t[1]` and so on. */
  *[Symbol.iterator](): IterableIterator<Tensor<D>> {
    if (this.shape.length === 0) throw new IndexingError("value", "a 0-d tensor has no axis to iterate over");
    const { data, dtype, shape, strides, offset } = this;
    checkLent?.(data);
    for (let i = 0; i < shape[0]; i++) {
      const row = new Tensor(data, dtype, shape.slice(1), strides.slice(1), offset + i * strides[0]);
      yield shape.length === 1 ? row.copy() : row;
      checkLent?.(data);
    }
  }

  /** The elements as NumPy prints them. */
  override toString(): string {
    return formatArray(this);
  }

  [INSPECT](): string {
    return inspected(this);
  }
}

export const cpu: Cpu = /* @__PURE__ */ new Cpu(Tensor);

function read<D extends DType>(
  sites: Sites,
  tensor: Tensor<D>,
  index: TemplateStringsArray | string,
  rest: unknown[],
): Tensor<D> {
  const isText = typeof index === "string";
  const site = isText ? sites.ofText(index) : sites.ofTemplate(index);
  const values = isText ? bindBeside(site.recipe, tensor, rest[0]) : bindNames(site.recipe, tensor, undefined, rest);
  return cpu.readNow(
    site.spreadOver(values),
    tensor,
    values,
    isText ? (rest[1] as ReadOptions) : undefined,
  ) as Tensor<D>;
}

/** The same storage as a `Tensor`. */
export function asTensor<D extends DType>(array: Strided<D>): Tensor<D> {
  if (array instanceof Tensor) return array as Tensor<D>;
  return new Tensor(array.data, array.dtype, array.shape, array.strides, array.offset);
}
