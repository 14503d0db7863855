/** Follows the faults of one call: those of its operands, those that its shaders find, and whom they are told to. */
import type { Block } from "./block.js";
import type { Device } from "./device.js";
import { passOn, takeSlot, withdraw } from "./slots.js";

export class Failures {
  /** Whether a shader may have found a fault that nothing will tell of yet. */
  isUntold: boolean = false;
  readonly #device: Device;
  /** The slots of operands, while the call has none of its own. They are held. */
  #inherited: Block[] = [];
  #own: Block | undefined;
  #reporters = 0;
  /** The targets of its writes, and for each whether its notice is up to date with the call's slot. */
  readonly #targets = new Map<Block, boolean>();

  constructor(device: Device) {
    this.#device = device;
  }

  /** The slot that has the call's first fault, if it can have one. */
  get slot(): Block | undefined {
    return this.#inherited.length > 1 ? this.#ownSlot() : (this.#own ?? this.#inherited[0]);
  }

  /** The call fails if the work that made `block` did. */
  inherit({ failure }: Block): void {
    if (!failure || failure === this.#own || this.#inherited.includes(failure)) return;
    this.#outdateNotices();
    if (this.#own) passOn(failure, this.#own);
    else this.#inherited.push(failure.retain());
  }

  /** For a dispatch that may find a fault: the slot to report it to, and its number among those that may. */
  nextReport(): { slot: GPUBuffer; sequence: number } {
    this.isUntold = true;
    this.#outdateNotices();
    return { slot: this.#ownSlot().buffer, sequence: ++this.#reporters };
  }

  /** After a write that a fault would have stopped: the target's next `read()` is to tell of that. */
  notify(target: Block): void {
    const { slot } = this;
    if (!slot || this.#targets.get(target)) return;
    if (!target.notice) {
      const notice = (target.notice = takeSlot(this.#device));
      this.#device.batch.undo.push(() => target.notice === notice && target.dropNotice());
    }
    passOn(slot, target.notice);
    this.#targets.set(target, true);
    this.isUntold = false;
  }

  /** For a call that rejects with its fault itself, so that no `read()` tells of it again. */
  withdrawNotices(): void {
    for (const { notice } of this.#targets.keys()) if (notice) withdraw(this.slot as Block, notice);
  }

  end(): void {
    for (const slot of [...this.#inherited, this.#own]) slot?.release();
  }

  #outdateNotices(): void {
    for (const target of this.#targets.keys()) this.#targets.set(target, false);
  }

  #ownSlot(): Block {
    this.#own ??= takeSlot(this.#device);
    for (const slot of this.#inherited.splice(0)) {
      passOn(slot, this.#own);
      slot.release();
    }
    return this.#own;
  }
}
