/** Follows the faults of one call: those of its operands, those that its shaders find, and whom they are told to. */
import type { Block } from "./block.js";
import type { Device } from "./device.js";
import { passOn, takeSlot } from "./slots.js";

export class Failures {
  /** Whether a shader may have found a fault that nothing will tell of yet. */
  isUntold: boolean = false;
  readonly #device: Device;
  /** The slots of operands, while the call has none of its own. They are held. */
  #inherited: Block[] = [];
  #own: Block | undefined;
  #turns = 0;
  /** The blocks that have been told of the faults so far, and those whose notice this call has made. */
  readonly #told = new Set<Block>();
  readonly #noticed: Block[] = [];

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
    this.#told.clear();
    if (this.#own) passOn(failure, this.#own);
    else this.#inherited.push(failure.retain());
  }

  /** For a dispatch that may find a fault: the slot to report it to, and its turn. */
  nextTurn(): { slot: GPUBuffer; turn: number } {
    this.isUntold = true;
    this.#told.clear();
    return { slot: this.#ownSlot().buffer, turn: ++this.#turns };
  }

  /** After a write that a fault would have stopped: the target's next `read()` is to tell of that. */
  notify(target: Block): void {
    const { slot } = this;
    if (!slot || this.#told.has(target)) return;
    if (!target.notice) {
      const notice = (target.notice = takeSlot(this.#device));
      this.#noticed.push(target);
      this.#device.batch.undo.push(() => target.notice === notice && target.dropNotice());
    }
    passOn(slot, target.notice);
    this.#told.add(target);
    this.isUntold = false;
  }

  /** For a call that rejects with its fault itself, so that no `read()` tells of it again. */
  withdrawNotices(): void {
    for (const target of this.#noticed) target.dropNotice();
  }

  end(): void {
    for (const slot of [...this.#inherited, this.#own]) slot?.release();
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
