/** A buffer that several arrays or calls share, and what is known to be wrong with its content. */
import { IndexingError } from "../errors/error.js";
import type { Verdict } from "./batch.js";
import type { Device } from "./device.js";

/** Who gets a buffer that nothing holds any more: the `caller` who wrapped it, `nobody`, or the `pool`. */
export type Heir = "caller" | "nobody" | "pool";

export class Block {
  readonly device: Device;
  readonly buffer: GPUBuffer;
  /** A slot whose fault, if it has one, stays and passes to whatever is computed from the block. Others may share it. */
  #failure: Block | undefined;
  /** A slot of its own, with the fault of a write that was not done. It is told once. */
  notice: Block | undefined;
  /** Of the work that made it, where no promise could tell the caller. */
  verdict: Verdict | undefined;
  /** Whether the task that makes it is still running, so that a failed write into it is a failed result. */
  isUnfinished: boolean = false;
  readonly #heir: Heir;
  #holders = 0;

  constructor(device: Device, buffer: GPUBuffer, heir: Heir) {
    this.device = device;
    this.buffer = buffer;
    this.#heir = heir;
  }

  get failure(): Block | undefined {
    return this.#failure;
  }

  set failure(slot: Block | undefined) {
    slot?.retain();
    this.#failure?.release();
    this.#failure = slot;
  }

  /** Refuses to take part in a call on another device. */
  checkOn(device: Device): void {
    if (device !== this.device)
      throw new IndexingError("value", "the tensors of one call are on different GPU devices");
  }

  dropNotice(): void {
    this.notice = void this.notice?.release();
  }

  retain(): this {
    this.#holders++;
    return this;
  }

  release(): void {
    if (--this.#holders > 0) return;
    this.failure = undefined;
    this.dropNotice();
    if (this.#heir === "nobody") this.device.destroy(this.buffer);
    if (this.#heir === "pool") this.device.giveBack(this.buffer);
  }
}
