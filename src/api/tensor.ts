/** The array that programs hold. */
import type { DType } from "../../runtime/dtypes.js";
import { IndexingError } from "../../runtime/errors.js";
import type { ReadOptions } from "../../runtime/output.js";
import { copyOf, Strided } from "../../runtime/strided.js";
import { bindNames } from "./bindings.js";
import { select } from "./call.js";
import { Cpu } from "./cpu.js";
import { ENGINE, type Engine } from "./engine.js";
import { formatArray } from "./print.js";
import { reshapedStrides, resolveShape, transposed } from "./reshape.js";
import { Selection } from "./selection.js";
import { SITES, type Sites } from "./sites.js";
import type { Bindings, IndexOperand } from "./types.js";

/** An n-dimensional array that is indexed as NumPy's are. Make one with `tensor`, `zeros` or `arange`. */
export class Tensor<D extends DType = DType> extends Strided<D> {
  get [ENGINE](): Engine {
    return cpu;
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
  at(source: string, bindings?: Bindings): Selection<Tensor<D>>;
  at(index: TemplateStringsArray | string, ...rest: unknown[]): Selection<Tensor<D>> {
    return new Selection(select(SITES.numpy, this, index, rest), this);
  }

  /** The same elements in another shape, in which one size may be −1. A view where the strides allow one. */
  reshape(shape: readonly number[]): Tensor<D> {
    const resolved = resolveShape(this.shape, shape);
    const strides = reshapedStrides(this, resolved);
    if (strides) return new Tensor(this.data, this.dtype, resolved, strides, this.offset);
    return new Tensor(copyOf(this), this.dtype, resolved);
  }

  /** A view whose axis `k` is axis `perm[k]` of this tensor. Without `perm`, the axes are reversed. */
  transpose(perm?: readonly number[]): Tensor<D> {
    const { shape, strides, offset } = transposed(this, perm);
    return new Tensor(this.data, this.dtype, shape, strides, offset);
  }

  /** A tensor with its own storage, in C order. */
  copy(): Tensor<D> {
    return new Tensor(copyOf(this), this.dtype, this.shape.slice());
  }

  /** Gives `t[0]`, `t[1]` and so on. */
  *[Symbol.iterator](): IterableIterator<Tensor<D>> {
    if (this.shape.length === 0) throw new IndexingError("value", "a 0-d tensor has no axis to iterate over");
    const { data, dtype, shape, strides, offset } = this;
    for (let i = 0; i < shape[0]; i++) {
      const row = new Tensor(data, dtype, shape.slice(1), strides.slice(1), offset + i * strides[0]);
      yield shape.length === 1 ? row.copy() : row;
    }
  }

  /** The elements as NumPy prints them. */
  override toString(): string {
    return formatArray(this);
  }

  /** Logging never throws, even if the storage is gone. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    try {
      return this.toString();
    } catch (error) {
      return `tensor(<${(error as Error).message}>)`;
    }
  }
}

export const cpu: Cpu = /* @__PURE__ */ new Cpu(Tensor);

function read<D extends DType>(
  sites: Sites,
  tensor: Tensor<D>,
  index: TemplateStringsArray | string,
  rest: unknown[],
): Tensor<D> {
  if (typeof index === "string") {
    const site = sites.ofText(index);
    return cpu.readNow(site, tensor, bindNames(site.recipe, tensor, rest[0], []), rest[1] as ReadOptions) as Tensor<D>;
  }
  const site = sites.ofTemplate(index);
  return cpu.readNow(site, tensor, bindNames(site.recipe, tensor, undefined, rest)) as Tensor<D>;
}

/** The same storage as a `Tensor`. */
export function asTensor<D extends DType>(array: Strided<D>): Tensor<D> {
  if (array instanceof Tensor) return array as Tensor<D>;
  return new Tensor(array.data, array.dtype, array.shape, array.strides, array.offset);
}
