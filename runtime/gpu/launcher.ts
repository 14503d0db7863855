/**
 * The routines that a program calls on a device: its parameter `device`. Modules compiled ahead of time call these
 * methods, so none is ever renamed or given another meaning.
 */
import type { DType } from "../array/dtypes.js";
import { IndexingError } from "../errors/error.js";
import { denseStrides, reach, sizeOf } from "../array/layout.js";
import { Strided } from "../array/strided.js";
import { wait, type Task } from "../call/task.js";
import { spreadStrides } from "../call/values.js";
import { arrayLike, BLOCK, bytesOf, denseLayout, DeviceStrided, fetch } from "./array.js";
import { Block } from "./block.js";
import { Call, type DeviceOperand } from "./call.js";
import { checkThreads, dispatch } from "./dispatch.js";
import type { Indexed } from "./ledger.js";
import { compactMask, whole } from "./masks.js";
import { FIRST_CHECK_ORDER } from "./prelude.js";
import type { DeviceMask, Shader } from "./program.js";
import { mayOverlapItself, runScatter, type Order } from "./scatter.js";
import { download } from "./transfer.js";

export interface DeviceWrite {
  readonly value: Strided | DeviceStrided;
  readonly deterministic?: boolean;
  readonly rule?: string;
}

/** A program for a device: of `(source, operands, options, device)` or `(source, operands, value, rule, device)`. */
export type DeviceKernel = (
  source: DeviceStrided,
  operands: readonly DeviceOperand[],
  ...rest: unknown[]
) => Task<unknown>;

export class Launcher {
  readonly #call: Call;
  readonly #source: DeviceStrided;
  readonly #write: DeviceWrite;

  constructor(call: Call, source: DeviceStrided, write?: DeviceWrite) {
    this.#call = call;
    this.#source = source;
    this.#write = write as DeviceWrite;
  }

  /** An array's elements on the host, where the layout that the shaders know finds them. */
  *fetch(array: Strided | DeviceStrided): Task<Strided> {
    if (array instanceof Strided) return array;
    const { dtype, shape, strides, offset } = array;
    const length = sizeOf(shape) === 0 ? 0 : reach(array, 1) + 1;
    const prefix = this.#call.hold(new DeviceStrided(array[BLOCK], dtype, denseLayout([length])));
    return new Strided((yield* wait(fetch(prefix, [array[BLOCK].slots.failure]))).data, dtype, shape, strides, offset);
  }

  /** A new array, which is freed when the call ends unless `view` has given it out. */
  allocate(dtype: DType, shape: readonly number[]): DeviceStrided {
    const { device } = this.#call;
    const block = new Block(device, device.allocate(sizeOf(shape) * bytesOf(dtype)), true);
    return this.#call.hold(arrayLike(this.#source, block, dtype, denseLayout(shape)));
  }

  mask(shape: readonly number[]): DeviceMask {
    const count = checkThreads(sizeOf(shape));
    const words = Math.ceil(count / 32);
    return { shape, count, region: whole(this.#call.temporary(4 * words), words) };
  }

  /** Fills a new array or mask. The result's shader also makes the deferred checks, and takes over its inputs' failures. */
  fill(target: DeviceStrided | DeviceMask, shader: Shader, isResult: boolean): void {
    const call = this.#call;
    const total = checkThreads(sizeOf(target.shape));
    if (total === 0 && !isResult) return;
    const [buffer, bits] = "region" in target ? [target.region.buffer, 1] : [target.buffer, 8 * bytesOf(target.dtype)];
    const bound = call.bind(shader, isResult ? call.inherited(true) : []);
    const threads = Math.ceil(total * Math.min(1, bits / 32));
    dispatch(call.device, {
      ...bound,
      threads,
      started: isResult ? call.checkThreads : 0,
      extra: total,
      writes: [buffer],
    });
    if (isResult) [(target as DeviceStrided)[BLOCK].slots.failure, call.slot] = [call.slot, 0];
  }

  /** Counts a mask's true elements and lists them, unless it is a filter. */
  *compact(mask: DeviceMask, isFetched: boolean): Task<void> {
    const { region, count } = mask;
    if (count > 0 && !this.#call.isFiltered) yield* compactMask(this.#call, mask);
    if (isFetched) mask.bits = new Int32Array(count > 0 ? yield* wait(download(this.#call.device, region, [])) : []);
  }

  /**
   * Leaves check `number` to the device, and says whether it has. A check of indices, which `indexed` describes, is left
   * only if one of the `arrays` that it looks at is there.
   */
  defer(
    number: number,
    shape: readonly number[],
    indexed?: Omit<Indexed, "shape">,
    arrays?: readonly object[],
  ): boolean {
    if (arrays?.every((array) => array instanceof Strided || "bits" in array)) return false;
    const { checks, device } = this.#call;
    const count = checkThreads(sizeOf(shape));
    const order = [...checks.values()].reduce((sum, [earlier]) => sum + earlier, FIRST_CHECK_ORDER);
    if (order + count >= 2 ** 32) {
      throw new IndexingError("limit", "the index arrays of one call on a device have 2^32 elements at most");
    }
    if (count > 0) checks.set(number, [count, order, indexed ? device.ledger.faultOf({ ...indexed, shape }) : 0]);
    return true;
  }

  /** Makes the masks filters, if the value is the same along each axis of the selection that one of them makes. */
  filter(isMasked: readonly boolean[]): void {
    const { value, rule } = this.#write;
    const extra = value.shape.length - isMasked.length;
    const isUniform = isMasked.every((is, axis) => !is || (value.shape[axis + extra] ?? 1) === 1);
    this.#call.isFiltered = isUniform && (rule === undefined || value.shape.length === 0);
  }

  /** The value of the write, as a view of the selection's shape. */
  spread(shape: readonly number[]): Strided | DeviceStrided {
    const { value, rule } = this.#write;
    const { dtype, offset } = value;
    const strides = spreadStrides(value, shape, rule);
    if (value instanceof Strided) return new Strided(value.data, dtype, shape, strides, offset);
    return this.#call.hold(arrayLike(value, value[BLOCK], dtype, { shape, strides, offset }));
  }

  /** Stores into the source, with a thread for each point of `shape`. */
  scatter(shader: Shader, shape: readonly number[], order: Order, mayRepeat: boolean): void {
    const [call, { value, deterministic }] = [this.#call, this.#write];
    const { buffer, slots, isUnfinished } = this.#source[BLOCK];
    const threads = checkThreads(sizeOf(shape));
    const bound = call.bind(shader, call.inherited(false), buffer);
    const targetSlot = call.slot && (slots[isUnfinished ? "failure" : "notice"] ||= call.device.ledger.take());
    const hasRepeats = threads > 1 && (mayRepeat || mayOverlapItself(this.#source));
    const isFree =
      !hasRepeats || (order === "last" ? sizeOf(value.shape) === 1 : order === "roughly" && !deterministic);
    call.device.together(() =>
      runScatter(call, { ...bound, threads, targetSlot }, buffer, isFree ? "any" : order, shader.mayFail),
    );
  }

  /** An array that outlives the call, of the source's class. */
  view(
    array: DeviceStrided,
    dtype: DType,
    shape: readonly number[],
    strides: readonly number[] = denseStrides(shape),
    offset: number = 0,
  ): DeviceStrided {
    return arrayLike(this.#source, array[BLOCK], dtype, { shape, strides, offset });
  }
}

export function* readOnDevice(
  kernel: DeviceKernel,
  source: DeviceStrided,
  operands: readonly DeviceOperand[],
  options?: object,
): Task<DeviceStrided> {
  const call = new Call(source[BLOCK].device);
  try {
    const [held, ...admitted] = call.admit([source, ...operands]);
    return (yield* kernel(held, admitted, options, new Launcher(call, held))) as DeviceStrided;
  } finally {
    call.end();
  }
}

export function* updateOnDevice(
  kernel: DeviceKernel,
  target: DeviceStrided,
  operands: readonly DeviceOperand[],
  write: DeviceWrite,
): Task<unknown> {
  const call = new Call(target[BLOCK].device);
  try {
    const [held, value, ...admitted] = call.admit([target, write.value, ...operands]);
    return yield* kernel(held, admitted, value, write.rule, new Launcher(call, held, { ...write, value }));
  } finally {
    call.end();
  }
}
