/** One call on a device: its operands, its temporary buffers, and the buffers and uniforms of its shaders. */
import type { TypedArray } from "../dtypes.js";
import { IndexingError } from "../errors.js";
import { Scalars, type KnownArray } from "../evaluate/scalars.js";
import type { Operand } from "../operands.js";
import { Strided } from "../strided.js";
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

/** An operand whose storage is just what has to be uploaded. */
export function compact<T extends DeviceOperand>(operand: T): T | Strided {
  if (!(operand instanceof Strided)) return operand;
  const { dtype, shape } = operand;
  bytesOf(dtype);
  return new Strided(operand.toTypedArray(), dtype, shape);
}

export class Call {
  readonly device: Device;
  /** The source, then the operands. Each array on the device is held until the call ends. */
  readonly #held: DeviceOperand[] = [];
  /** The operands as the host knows them. */
  readonly known: Operand<KnownArray>[];
  readonly scalars: Scalars;
  /** By id: the flat indices of the true elements, or where `isFiltered`, the bits. */
  readonly masks: Region[] = [];
  isFiltered: boolean = false;
  /** By stage, the three words of each check that runs on the device. */
  readonly checks = new Map<number, readonly [count: number, order: number, fault: number]>();
  /** Where the call's shaders report faults; 0 until one might. */
  slot: number = 0;
  readonly #temporaries: GPUBuffer[] = [];

  constructor(source: DeviceStrided, operands: readonly DeviceOperand[]) {
    this.device = source[BLOCK].device;
    const all = [source, ...operands].map((operand) => this.#admit(compact(operand)));
    for (const operand of all) this.#hold(operand);
    this.known = this.#held.slice(1);
    this.scalars = new Scalars(source, this.known);
  }

  operand(slot: number): DeviceOperand {
    return this.#held[slot + 1];
  }

  /** Adds the value or the fill, in the slot after the operands. On the host, all of its storage is uploaded. */
  append(array: Strided | DeviceStrided): void {
    this.#hold(this.#admit(array));
    this.known.push(this.#held[this.#held.length - 1]);
  }

  /** The slots in which the operands, and unless it is written the source, may have failed. */
  inherited(withSource: boolean): number[] {
    const arrays = this.#held.slice(withSource ? 0 : 1).filter((operand) => operand instanceof DeviceStrided);
    return [...new Set(arrays.map((array) => array[BLOCK].slots.failure))].filter(Boolean);
  }

  temporary(bytes: number): GPUBuffer {
    const { device } = this;
    const buffer = device.pool.take(device.bufferSize(bytes), DATA, device.maxBytes);
    this.#temporaries.push(buffer);
    return buffer;
  }

  /** An input in the `written` buffer is copied first: WebGPU forbids binding it twice, and it is to be read as it was. */
  bind(shader: Shader, inherited: readonly number[], written?: GPUBuffer): Bound {
    const sources = shader.inputs.map((input) => this.#sourceOf(input));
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
    for (const operand of this.#held) if (operand instanceof DeviceStrided) operand.dispose();
    this.device.ledger.give(this.slot);
  }

  #admit(operand: DeviceOperand): DeviceOperand {
    if (operand instanceof DeviceStrided && operand[BLOCK].device !== this.device) {
      throw new IndexingError("value", "the tensors of one call are on different GPU devices");
    }
    return operand;
  }

  #hold(operand: DeviceOperand): void {
    this.#held.push(
      operand instanceof DeviceStrided ? arrayLike(operand, operand[BLOCK], operand.dtype, operand) : operand,
    );
  }

  #sourceOf(input: Input): Region | TypedArray {
    if (input.kind === "mask") return this.masks[input.id];
    if (input.kind === "list")
      return Uint32Array.from(input.items.flatMap((item) => encode(this.scalars.value(item), input.encoding)));
    const array = this.operand(input.slot) as Strided | DeviceStrided;
    return array instanceof DeviceStrided ? regionOf(array) : (array.data as TypedArray);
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
        return encode(this.scalars.value(param.formula), param.encoding);
      case "base":
        return [bases[param.input]];
      case "check":
        return this.checks.get(param.stage) ?? [0, 0, 0];
      case "filtered":
        return [Number(this.isFiltered)];
    }
  }
}
