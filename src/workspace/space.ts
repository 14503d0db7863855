/**
 * Shares a workspace's memory out. Scopes take theirs as a stack from the low end, and tensors that are made outside
 * any scope take theirs from the high end.
 */
import type { TypedArray } from "../../runtime/array/dtypes.js";
import { roundUp } from "../../runtime/array/layout.js";
import type { Place } from "../../runtime/errors/error.js";
import { BOARD_END } from "./board.js";
import { clear } from "./clear.js";
import { EndedError, Lease, spaces } from "./lease.js";
import type { Machine } from "./machine.js";

/** Storage starts at a cache line, unless it is small. Then it starts at a multiple of the widest element. */
function alignmentOf(bytes: number): number {
  return bytes < 1024 ? 16 : 64;
}

export class Space {
  /** There is none without WebAssembly, or once the workspace has ended. */
  machine: Machine | undefined;
  /** The free memory lies between these addresses. */
  top: number = BOARD_END;
  bottom: number;
  /** From this address on the free memory has never been used, and is zero. */
  #fresh: number = BOARD_END;
  readonly #bytes: number;
  readonly #own = new Lease(this);
  /** The open ones, the innermost last. */
  readonly #scopes: Lease[] = [];
  #hasWarned = false;
  /** How the workspace has ended, in words. */
  #fate: string | undefined;

  constructor(machine: Machine | undefined, bytes: number) {
    this.machine = machine;
    this.bottom = machine?.end ?? BOARD_END;
    this.#bytes = bytes;
    if (machine) spaces.set(machine.buffer, this);
  }

  /** The lease that new storage belongs to. */
  get lease(): Lease {
    return this.#scopes.at(-1) ?? this.#own;
  }

  get hasEnded(): boolean {
    return !!this.#fate;
  }

  check(subject: string, place?: Place): void {
    if (this.#fate) throw new EndedError("value", `${subject} ${this.#fate}`, place);
  }

  /** Whether a storage of one of its leases lies in the memory. */
  holds(data: TypedArray): boolean {
    return data.byteOffset >= BOARD_END && data.buffer === this.machine?.buffer;
  }

  leaseAt(address: number): Lease {
    if (address >= this.bottom) return this.#own;
    const open = address < this.top && this.#scopes.findLast(({ start }) => (start as number) <= address);
    return open || Object.assign(new Lease(this), { hasEnded: true });
  }

  /** The address of so many bytes of the free memory, which are the caller's until anything is allocated. */
  borrow(bytes: number): number | undefined {
    const address = roundUp(this.top, alignmentOf(bytes));
    if (!this.machine || address + bytes > this.bottom) return undefined;
    this.#fresh = Math.max(this.#fresh, address + bytes);
    return address;
  }

  /** Allocates from the stack or from the high end, and gives the address if there is room. */
  take(bytes: number, isScoped: boolean, isZeroed: boolean): number | undefined {
    const [fresh, length] = [this.#fresh, roundUp(bytes || 1, 16)];
    const address = isScoped
      ? this.borrow(length)
      : this.bottom - length - ((this.bottom - length) % alignmentOf(length));
    if (!this.machine || address === undefined || address < this.top) return undefined;
    if (isScoped) this.top = address + length;
    else this.bottom = address;
    if (isZeroed && address < fresh)
      clear(new Int32Array(this.machine.buffer, address, Math.ceil(Math.min(length, fresh - address) / 4)));
    return address;
  }

  /** Says once that so many bytes have gone to ordinary memory. */
  warnOfOverflow(bytes: number): void {
    if (this.#hasWarned || this.#fate) return;
    this.#hasWarned = true;
    const cause = this.machine
      ? `a workspace of ${this.#bytes} bytes has no room for ${bytes} more`
      : "a workspace needs WebAssembly, which is missing or turned off";
    console.warn(`ndidx: ${cause}. What does not fit goes to ordinary memory, which is slower.`);
  }

  open(): Lease {
    const scope = new Lease(this, this.top);
    this.#scopes.push(scope);
    return scope;
  }

  /** Ends the innermost scope. */
  close(): void {
    const scope = this.#scopes.pop() as Lease;
    scope.hasEnded = true;
    this.top = scope.start as number;
  }

  end(fate: string): void {
    this.#fate ??= fate;
    this.machine?.dispose(this.#fresh + this.machine.end - this.bottom);
    this.machine = undefined;
  }
}
