/** The array that programs hold on a device. */
import type { DType } from "../../../runtime/array/dtypes.js";
import { IndexingError } from "../../../runtime/errors/error.js";
import { BLOCK, denseLayout, DeviceStrided, readBack } from "../../../runtime/gpu/array.js";
import type { Block } from "../../../runtime/gpu/block.js";
import type { Device } from "../../../runtime/gpu/device.js";
import { isDense, reshapedStrides, sizeOf, type Layout } from "../../../runtime/array/layout.js";
import type { ReadOptions } from "../../../runtime/call/output.js";
import { done, type Task } from "../../../runtime/call/task.js";
import { checkDType } from "../../../runtime/array/wrap.js";
import { readIndex, select } from "../call.js";
import { ENGINE, type Engine } from "../../engine/engine.js";
import { formatOnDevice } from "../../print/array.js";
import { listOf, resolveShape, transposed } from "../reshape.js";
import { Selection } from "../selection.js";
import { SITES } from "../../engine/sites.js";
import { asTensor, type Tensor } from "../tensor.js";
import type { Bindings, IndexOperand, Input, SelectionOptions } from "../types.js";
import { GpuEngine } from "../../engine/gpu/engine.js";
import type { OnDevice, Session } from "../../engine/gpu/session.js";

/** An operand beside a tensor on a device may be there too, or on the host. */
type Operand = Input | IndexOperand;

const engines = /* @__PURE__ */ new WeakMap<Device, GpuEngine>();

export function engineOn(device: Device): GpuEngine {
  if (!engines.has(device)) engines.set(device, new GpuEngine(device, GpuTensor));
  return engines.get(device) as GpuEngine;
}

/** A tensor in a `GPUBuffer`. It is indexed as a `Tensor` is, but calls return promises. Dispose of each one. */
export class GpuTensor<D extends DType = DType> extends DeviceStrided<D> {
  readonly #engine: GpuEngine;

  /** Programs call `upload` or `wrap`. */
  constructor(block: Block, dtype: D, layout: Layout) {
    super(block, dtype, layout);
    this.#engine = engineOn(block.device);
  }

  get [ENGINE](): Engine {
    return this.#engine;
  }

  /** The number of elements. */
  get size(): number {
    return sizeOf(this.shape);
  }

  /** The number of axes. */
  get ndim(): number {
    return this.shape.length;
  }

  /** A view with the axes reversed. Like any view, it has to be disposed of. */
  get T(): GpuTensor<D> {
    return this.transpose();
  }

  /** Reads an index. A basic one gives a view, which keeps the buffer alive until it is disposed of too. */
  idx(strings: TemplateStringsArray, ...holes: Operand[]): Promise<GpuTensor<D>>;
  idx(source: string, bindings?: Bindings<Operand>, options?: ReadOptions<GpuTensor>): Promise<GpuTensor<D>>;
  idx(index: TemplateStringsArray | string, ...rest: unknown[]): unknown {
    return readIndex(SITES.numpy, this, index, rest);
  }

  /** As `idx`, but each array acts on its own axis, in place. */
  oindex(strings: TemplateStringsArray, ...holes: Operand[]): Promise<GpuTensor<D>>;
  oindex(source: string, bindings?: Bindings<Operand>, options?: ReadOptions<GpuTensor>): Promise<GpuTensor<D>>;
  oindex(index: TemplateStringsArray | string, ...rest: unknown[]): unknown {
    return readIndex(SITES.oindex, this, index, rest);
  }

  /** As `idx`, but the broadcast axes of the arrays always come first. */
  vindex(strings: TemplateStringsArray, ...holes: Operand[]): Promise<GpuTensor<D>>;
  vindex(source: string, bindings?: Bindings<Operand>, options?: ReadOptions<GpuTensor>): Promise<GpuTensor<D>>;
  vindex(index: TemplateStringsArray | string, ...rest: unknown[]): unknown {
    return readIndex(SITES.vindex, this, index, rest);
  }

  /** Selects elements, to read, write or differentiate. */
  at(strings: TemplateStringsArray, ...holes: Operand[]): Selection<GpuTensor<D>, GpuTensor<D>, GpuTensor>;
  at(
    source: string,
    bindings?: Bindings<Operand>,
    options?: SelectionOptions<GpuTensor>,
  ): Selection<GpuTensor<D>, GpuTensor<D>, GpuTensor>;
  at(index: TemplateStringsArray | string, ...rest: unknown[]): unknown {
    return new Selection(select(SITES.numpy, this, index, rest), this);
  }

  /** The same elements in another shape, in which one size may be −1. A view where the strides allow one. */
  reshape(...sizes: number[]): Promise<GpuTensor<D>>;
  reshape(shape: readonly number[]): Promise<GpuTensor<D>>;
  reshape(...args: unknown[]): Promise<unknown> {
    return this.#derive((session, held) => {
      const shape = resolveShape(held.shape, listOf(args));
      const strides = reshapedStrides(held, shape);
      if (strides) return session.view(held, { shape, strides, offset: held.offset });
      return session.view(session.copy(held), denseLayout(shape));
    });
  }

  /** A view whose axis `k` is axis `perm[k]` of this tensor. Without `perm`, the axes are reversed. */
  transpose(...axes: number[]): GpuTensor<D>;
  transpose(perm?: readonly number[]): GpuTensor<D>;
  transpose(...args: unknown[]): GpuTensor<D> {
    return new GpuTensor(this[BLOCK], this.dtype, transposed(this, listOf(args)));
  }

  /** A copy in C order with another dtype, cast as on the host. */
  astype<To extends DType>(dtype: To): Promise<GpuTensor<To>> {
    return this.#derive((session, held) =>
      checkDType(dtype) === held.dtype ? session.copy(held) : session.hold(held, dtype),
    ) as Promise<GpuTensor<To>>;
  }

  /** Copies the elements to the host. It rejects if this result failed, and once after a write into it did. */
  async read(): Promise<Tensor<D>> {
    const { host } = await this.#inTurn((session, held) => readBack(isDense(held) ? held : session.snapshot(held)));
    return asTensor(await host) as Tensor<D>;
  }

  /** The shape and the dtype. For the elements, `read()` it. */
  override toString(): string {
    return formatOnDevice(this);
  }

  /** Its number cannot be had without waiting, so it is an error to use it as one. */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === "string" || (hint === "default" && this.ndim > 0)) return this.toString();
    throw new IndexingError("value", "a tensor on a device is not a number", undefined, "await its read() first");
  }

  #derive(make: (session: Session, held: GpuTensor) => OnDevice): Promise<OnDevice> {
    return this.#inTurn((session, held) => done(make(session, held)));
  }

  /** The task may have to wait its turn, and the caller need not wait for it to dispose of the tensor. */
  async #inTurn<Result>(task: (session: Session, held: GpuTensor) => Task<Result>): Promise<Result> {
    const held = new GpuTensor(this[BLOCK], this.dtype, this);
    return this.#engine.run((session) => task(session, held)).finally(() => held.dispose());
  }
}
