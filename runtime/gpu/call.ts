/** What one call on a device holds: its arrays, its temporary buffers, and the buffers and uniforms of its shaders. */
import type { TypedArray } from "../array/dtypes.js";
import type { Operand } from "../call/operands.js";
import { unlent } from "../array/rooms.js";
import { Strided } from "../array/strided.js";
import { arrayLike, BLOCK, bytesOf, DeviceStrided, regionOf } from "./array.js";
import type { Device } from "./device.js";
import type { Dispatch } from "./dispatch.js";
import { encode } from "./encode.js";
import { INPUT_BINDINGS, type Input, type Param, type Shader } from "./program.js";
import { copyRegion, upload, type Region } from "./transfer.js";
import { DATA } from "./usage.js";

export type DeviceOperand = Operand<Strided | DeviceStrided>;

/** What a shader needs but for its threads and the buffers that it writes. */
export type Bound = Pick<Dispatch, "code" | "params" | "reads" | "ownSlot" | "inherited">;

function sourceOf(input: Input): Region | TypedArray {
  if (input instanceof DeviceStrided) return regionOf(input);
  if ("items" in input) return Uint32Array.from(input.items.flatMap((item) => encode(item, input.encoding)));
  return "region" in input ? input.region : "data" in input ? (input.data as TypedArray) : input;
}

export class Call {
  readonly device: Device;
  /** The arrays on the device that the call was given, the source first. */
  readonly #given: DeviceStrided[] = [];
  /** Those, and the arrays that it has made. Each is held until the call ends. */
  readonly #held: DeviceStrided[] = [];
  isFiltered: boolean = false;
  /** By its number, the three words of each check that runs on the device. */
  readonly checks = new Map<number, readonly [count: number, order: number, fault: number]>();
  /** Where the call's shaders report faults; 0 until one might. */
  slot: number = 0;
  readonly #temporaries: GPUBuffer[] = [];

  constructor(device: Device) {
    this.device = device;
  }

  /**
   * The operands as the call uses them: one on the device is held, and of one on the host the storage is just what is
   * uploaded. The caller has checked that they are on this device.
   */
  admit<const T extends readonly DeviceOperand[]>(operands: T): T {
    return operands.map((operand): DeviceOperand => {
      if (operand instanceof Strided) {
        bytesOf(operand.dtype);
        return new Strided(unlent(operand.toTypedArray()), operand.dtype, operand.shape);
      }
      if (!(operand instanceof DeviceStrided)) return operand;
      this.#given.push(this.hold(arrayLike(operand, operand[BLOCK], operand.dtype, operand)));
      return this.#given[this.#given.length - 1];
    }) as unknown as T;
  }

  hold(array: DeviceStrided): DeviceStrided {
    this.#held.push(array);
    return array;
  }

  /** The slots in which the operands, and unless it is written the source, may have failed. */
  inherited(withSource: boolean): number[] {
    return [...new Set(this.#given.slice(withSource ? 0 : 1).map((array) => array[BLOCK].slots.failure))].filter(
      Boolean,
    );
  }

  temporary(bytes: number): GPUBuffer {
    const { device } = this;
    const buffer = device.pool.take(device.bufferSize(bytes), DATA, device.maxBytes);
    this.#temporaries.push(buffer);
    return buffer;
  }

  /** An input in the `written` buffer is copied first: WebGPU forbids binding it twice, and it is to be read as it was. */
  bind(shader: Shader, inherited: readonly number[], written?: GPUBuffer): Bound {
    const sources = shader.inputs.map(sourceOf);
    const groups = sources
      .slice(0, INPUT_BINDINGS)
      .map((source, k) => (k < INPUT_BINDINGS - 1 ? [source] : sources.slice(k)));
    const bases: number[] = [];
    const reads = groups.map((group) => this.#place(group, bases, written));
    if (shader.mayFail || inherited.length > 0 || this.checks.size > 0) this.slot ||= this.device.ledger.take();
    const params = shader.params.flatMap((param) => this.#wordsOf(param, bases));
    return { code: shader.code, params, reads, ownSlot: this.slot, inherited };
  }

  /** The most elements that one of the checks on the device has. */
  get checkThreads(): number {
    return Math.max(0, ...[...this.checks.values()].map(([count]) => count));
  }

  end(): void {
    for (const buffer of this.#temporaries) this.device.pool.give(buffer);
    for (const array of this.#held) array.dispose();
    this.device.ledger.give(this.slot);
  }

  /** The buffer for one binding. Each source's base in it is appended to `bases`. */
  #place(sources: readonly (Region | TypedArray)[], bases: number[], written: GPUBuffer | undefined): GPUBuffer {
    const [only] = sources;
    if (sources.length === 1 && "end" in only && only.buffer !== written) {
      bases.push(0);
      return only.buffer;
    }
    const sizes = sources.map((source) =>
      "end" in source ? source.end - source.start : Math.ceil(source.byteLength / 4) * 4,
    );
    const buffer = this.temporary(sizes.reduce((sum, size) => sum + size));
    let at = 0;
    sources.forEach((source, k) => {
      if ("end" in source) copyRegion(this.device, source, buffer, at);
      else upload(this.device, buffer, at, source);
      bases.push((at - ("end" in source ? source.start : 0)) / 4);
      at += sizes[k];
    });
    return buffer;
  }

  #wordsOf(param: Param, bases: readonly number[]): readonly number[] {
    switch (param.kind) {
      case "scalar":
        return encode(param.value, param.encoding);
      case "base":
        return [bases[param.input]];
      case "check":
        return this.checks.get(param.stage) ?? [0, 0, 0];
      case "filtered":
        return [Number(this.isFiltered)];
    }
  }
}
