/** A buffer that arrays share, and what is known to be wrong with its content. */
import type { Device, Verdict } from "./device.js";
import type { Ledger } from "./ledger.js";

/** Slots of the ledger. A `failure` stays, and passes to whatever is computed from the block; a `notice` is told once. */
interface Slots {
  failure: number;
  notice: number;
}

function free(ledger: Ledger, slots: Slots): void {
  ledger.give(slots.failure);
  ledger.give(slots.notice);
  slots.failure = slots.notice = 0;
}

/** A buffer that nobody disposed of goes with its garbage, so its slots have to as well. */
const forgotten = /* @__PURE__ */ new FinalizationRegistry<[Ledger, Slots]>((held) => free(...held));

export class Block {
  readonly device: Device;
  readonly buffer: GPUBuffer;
  readonly slots: Slots = { failure: 0, notice: 0 };
  /** Of the work that made it, where no promise could tell the caller. */
  verdict: Verdict | undefined;
  /** Whether the call that makes it is still running, so that a failed write into it is a failed result. */
  isUnfinished: boolean = false;
  readonly #isOwned: boolean;
  #holders = 0;

  constructor(device: Device, buffer: GPUBuffer, isOwned: boolean) {
    this.device = device;
    this.buffer = buffer;
    this.#isOwned = isOwned;
    forgotten.register(this, [device.ledger, this.slots]);
  }

  retain(): void {
    this.#holders++;
  }

  release(): void {
    if (--this.#holders > 0) return;
    free(this.device.ledger, this.slots);
    if (this.#isOwned) this.buffer.destroy();
  }
}
