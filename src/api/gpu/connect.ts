/** Gets tensors onto a device. */
import type { DType } from "../../../runtime/array/dtypes.js";
import { describeValue, IndexingError } from "../../../runtime/errors/error.js";
import { bytesOf } from "../../../runtime/gpu/array.js";
import { Block } from "../../../runtime/gpu/block.js";
import { Device } from "../../../runtime/gpu/device.js";
import { STORAGE } from "../../../runtime/gpu/usage.js";
import { reach, sizeOf } from "../../../runtime/array/layout.js";
import { checkOptions } from "../../../runtime/call/options.js";
import { checkWithin } from "../../../runtime/array/strided.js";
import { checkDType, checkLayout, type Wrappable } from "../../../runtime/array/wrap.js";
import { toShape } from "../reshape.js";
import type { Bindings, ContentOf, DTypeOf, ProgramOperand, TensorLike } from "../types.js";
import { ndOn } from "./nd.js";
import { engineOn, GpuTensor } from "./tensor.js";

/** A device, as `connect` gives it. */
export class Gpu {
  readonly device: GPUDevice;

  constructor(device: GPUDevice) {
    this.device = device;
  }

  /** Copies anything that `tensor()` takes to the device, in C order. */
  upload<V extends TensorLike>(values: V): GpuTensor<DTypeOf<ContentOf<V>>> {
    if (values instanceof GpuTensor) throw new IndexingError("value", "the tensor is on a device already");
    return engineOn(Device.of(this.device)).runNow((operations) => operations.hold(values)) as GpuTensor<
      DTypeOf<ContentOf<V>>
    >;
  }

  /** A tensor of zeros, of float64 unless told otherwise. A number is the size of the only axis. */
  zeros<D extends DType = "float64">(shape: number | readonly number[], dtype?: D): GpuTensor<D> {
    return engineOn(Device.of(this.device)).runNow((operations) =>
      operations.zeros(toShape(shape), checkDType(dtype ?? "float64")),
    ) as GpuTensor<D>;
  }

  /** Sees a buffer of yours as a tensor, with no copy. It needs `STORAGE` usage, and stays yours to destroy. */
  wrap<D extends DType>(buffer: GPUBuffer, options: Omit<Wrappable, "data"> & { readonly dtype: D }): GpuTensor<D> {
    checkOptions(options, ["shape", "dtype", "strides", "offset"]);
    if (!((buffer as Partial<GPUBuffer> | undefined)?.usage ?? 0) || !(buffer.usage & STORAGE)) {
      throw new IndexingError("value", "wrap takes a GPUBuffer with STORAGE usage");
    }
    const [device, dtype, layout] = [Device.of(this.device), checkDType(options?.dtype) as D, checkLayout(options)];
    // A shader sees whole words only.
    checkWithin(layout, Math.floor((buffer.size - (buffer.size % 4)) / bytesOf(dtype)));
    if (sizeOf(layout.shape) > 0) device.bufferSize((reach(layout, 1) + 1) * bytesOf(dtype));
    const block =
      buffer.size >= 4 ? new Block(device, buffer, "caller") : new Block(device, device.allocate(0), "nobody");
    return new GpuTensor(block, dtype, layout);
  }

  /**
   * As `nd`, on the device. Each array in the result is a tensor there, and has to be disposed of. The text does not show
   * TypeScript what the result is, so say it if it is no tensor: `gpu.nd<number>`.
   */
  nd<Result = GpuTensor>(strings: TemplateStringsArray, ...holes: ProgramOperand[]): Promise<Result>;
  nd<Result = GpuTensor>(source: string, bindings?: Bindings<ProgramOperand>): Promise<Result>;
  nd(program: TemplateStringsArray | string, ...rest: unknown[]): Promise<unknown> {
    return ndOn(engineOn(Device.of(this.device)), program, rest);
  }

  /**
   * Runs `work`, and records every call that is made on this device meanwhile into `encoder`, without submitting it. Once
   * the promise has resolved, finish the encoder and submit it yourself. A call that has to read back is refused.
   */
  async record<Result>(encoder: GPUCommandEncoder, work: () => Result): Promise<Awaited<Result>> {
    if (typeof (encoder as Partial<GPUCommandEncoder> | undefined)?.beginComputePass !== "function")
      throw new IndexingError("value", `record takes a GPUCommandEncoder, not ${describeValue(encoder)}`);
    if (typeof work !== "function")
      throw new IndexingError("value", `record takes a function after the encoder, not ${describeValue(work)}`);
    return Device.of(this.device).record(encoder, work);
  }
}

async function requestDevice(): Promise<GPUDevice> {
  const adapter = await (globalThis as { navigator?: { gpu?: GPU } }).navigator?.gpu?.requestAdapter();
  if (!adapter)
    throw new IndexingError("unsupported", "this host has no WebGPU adapter", undefined, "pass a GPUDevice to connect");
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  return adapter.requestDevice({ requiredLimits: { maxBufferSize, maxStorageBufferBindingSize } });
}

/** Without a device, it asks `navigator.gpu` for one with the largest buffers that the adapter allows. */
export async function connect(device?: GPUDevice): Promise<Gpu> {
  const found = device ?? (await requestDevice());
  if (typeof found.createBuffer !== "function")
    throw new IndexingError("value", `connect takes a GPUDevice, not ${describeValue(found)}`);
  return new Gpu(Device.of(found).gpu);
}
