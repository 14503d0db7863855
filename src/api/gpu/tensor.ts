/** The array that programs hold on a device. */
import type { DType } from "../../../runtime/dtypes.js";
import { BLOCK, DeviceStrided, readBack } from "../../../runtime/gpu/array.js";
import type { Block } from "../../../runtime/gpu/block.js";
import type { Device } from "../../../runtime/gpu/device.js";
import { isDense, type Layout } from "../../../runtime/layout.js";
import type { ReadOptions } from "../../../runtime/output.js";
import { readIndex, select } from "../call.js";
import { ENGINE, type Engine } from "../engine.js";
import { transposed } from "../reshape.js";
import { Selection } from "../selection.js";
import { SITES } from "../sites.js";
import { asTensor, type Tensor } from "../tensor.js";
import type { Bindings, Input } from "../types.js";
import { GpuEngine } from "./engine.js";

/** An operand beside a tensor on a device may be there too, or on the host. */
type Operand = Input | null;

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
  at(source: string, bindings?: Bindings<Operand>): Selection<GpuTensor<D>, GpuTensor<D>, GpuTensor>;
  at(index: TemplateStringsArray | string, ...rest: unknown[]): unknown {
    return new Selection(select(SITES.numpy, this, index, rest), this);
  }

  /** A view whose axis `k` is axis `perm[k]` of this tensor. Without `perm`, the axes are reversed. */
  transpose(perm?: readonly number[]): GpuTensor<D> {
    return new GpuTensor(this[BLOCK], this.dtype, transposed(this, perm));
  }

  /** Copies the elements to the host. It rejects if this result failed, and once after a write into it did. */
  async read(): Promise<Tensor<D>> {
    // The call may have to wait its turn, and the caller need not wait for it to dispose of the tensor.
    const held = new GpuTensor(this[BLOCK], this.dtype, this);
    const reading = this.#engine.run((session) => readBack(isDense(held) ? held : session.snapshot(held)));
    const { host } = await reading.finally(() => held.dispose());
    return asTensor(await host) as Tensor<D>;
  }
}
