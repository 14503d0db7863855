/** The operations of one task on a device. It remembers the tensors that it makes, to free those that nobody gets. */
import { toArray } from "../../../runtime/array/convert.js";
import type { DType, TypedArray } from "../../../runtime/array/dtypes.js";
import { describeValue, IndexingError } from "../../../runtime/errors/error.js";
import { BLOCK, bytesOf, denseLayout, DeviceStrided, fetch } from "../../../runtime/gpu/array.js";
import { Block } from "../../../runtime/gpu/block.js";
import type { Verdict } from "../../../runtime/gpu/batch.js";
import type { Device } from "../../../runtime/gpu/device.js";
import type { Launcher, MakeResult } from "../../../runtime/gpu/launcher.js";
import {
  readOnDevice,
  runCall,
  updateOnDevice,
  type DeviceKernel,
  type DeviceOperand,
} from "../../../runtime/gpu/run.js";
import { upload } from "../../../runtime/gpu/transfer.js";
import { sizeOf, type Layout } from "../../../runtime/array/layout.js";
import { toOperand } from "../../../runtime/call/operands.js";
import { boundsOf, checkOptions, UPDATE_OPTIONS } from "../../../runtime/call/options.js";
import { checkOut, READ_OPTIONS, type ReadOptions } from "../../../runtime/call/output.js";
import type { Strided } from "../../../runtime/array/strided.js";
import { wait, type Task } from "../../../runtime/call/task.js";
import { checkOp } from "../../../runtime/call/values.js";
import { contentOf } from "../../../runtime/array/wrap.js";
import { interpret } from "../../codegen/interpreter/run.js";
import { programOf } from "../../lower/statements/programs.js";
import type { Update } from "../../lower/statements/update.js";
import { hostValue } from "../cpu.js";
import type { Held, Operations, Write } from "../engine.js";
import type { Job, Site } from "../site.js";
import { copySite, wholeSite } from "../sites.js";
import { forDevice } from "./kernels.js";

export type OnDevice = DeviceStrided & Held;
export type DeviceClass = new (block: Block, dtype: DType, layout: Layout) => OnDevice;

const jobs = new Map<string, Job<DeviceKernel>>();

/** Of an update, or else of a read. The host's part of either is interpreted. */
function jobOf(update?: Update): Job<DeviceKernel> {
  const key = Object.values(update ?? {}).join();
  if (!jobs.has(key))
    jobs.set(key, {
      onDevice: true,
      compile: (plan, recipe) => interpret(forDevice(programOf(recipe, plan, update))) as DeviceKernel,
    });
  return jobs.get(key) as Job<DeviceKernel>;
}

/** For a task that is known not to wait: one with no mask, and no size on the device. */
function atOnce<Result>(task: Task<Result>): Result {
  return task.next().value as Result;
}

export class Session implements Operations {
  /** Of the uploads that the task has read from. */
  readonly verdicts = new Set<Verdict | undefined>();
  readonly #device: Device;
  readonly #Result: DeviceClass;
  #made: OnDevice[] = [];
  /** Those of them that a program gives, wherever in its value they lie. */
  readonly #given = new Set<OnDevice>();
  readonly #make = (...parts: Parameters<MakeResult>): OnDevice => this.#track(new this.#Result(...parts));

  constructor(device: Device, Result: DeviceClass) {
    this.#device = device;
    this.#Result = Result;
  }

  hold(value: unknown, dtype?: DType): OnDevice {
    if (!(value instanceof DeviceStrided)) {
      const host = toArray(value, dtype);
      const array = this.zeros(host.shape, host.dtype);
      upload(this.#device, array.buffer, 0, host.toTypedArray() as TypedArray);
      return array;
    }
    const array = this.use(value as OnDevice);
    if (dtype === undefined || dtype === array.dtype) return array;
    const cast = this.zeros(array.shape, dtype);
    atOnce(this.update(wholeSite(), cast, [], { op: "set", value: array }));
    return cast;
  }

  zeros(shape: readonly number[], dtype: DType): OnDevice {
    const block = new Block(this.#device, this.#device.allocate(sizeOf(shape) * bytesOf(dtype)), "nobody");
    block.isUnfinished = true;
    return this.#make(block, dtype, denseLayout(shape));
  }

  copy(array: OnDevice): OnDevice {
    const copy = atOnce(this.read(copySite(), array, []));
    copy[BLOCK].isUnfinished = true;
    return copy;
  }

  snapshot(array: OnDevice): OnDevice {
    const copy = this.copy(array);
    [copy[BLOCK].notice, array[BLOCK].notice] = [array[BLOCK].notice, undefined];
    return copy;
  }

  view(array: OnDevice, layout: Layout): OnDevice {
    return this.#make(this.use(array)[BLOCK], array.dtype, layout);
  }

  *read(site: Site, source: OnDevice, values: readonly unknown[], options?: ReadOptions<Held>): Task<OnDevice> {
    checkOptions(options, READ_OPTIONS);
    const out = options?.out;
    if (out !== undefined && !(out instanceof DeviceStrided)) {
      throw new IndexingError("value", `out is a tensor on the device, not ${describeValue(out)}`);
    }
    const operands = this.#operands(site, values);
    const program = site.kernel(jobOf(), boundsOf(options), source, operands);
    const result = (yield* readOnDevice(program, this.use(source), operands, this.#make, options)) as OnDevice;
    if (out === undefined) return result;
    checkOut(out, result.dtype, result.shape);
    yield* this.update(wholeSite(), out as OnDevice, [], { op: "set", value: result });
    return out as OnDevice;
  }

  *update(site: Site, target: OnDevice, values: readonly unknown[], { op, value, options, rule }: Write): Task<void> {
    checkOptions(options, UPDATE_OPTIONS);
    checkOp(op, target.dtype);
    const given = contentOf(value);
    const operands = this.#operands(site, values);
    const isUnchecked = given instanceof DeviceStrided;
    const held = isUnchecked ? this.use(given as OnDevice) : hostValue(op, target.dtype, given);
    const program = site.kernel(jobOf({ op, value: held.dtype, isUnchecked }), boundsOf(options), target, operands);
    yield* updateOnDevice(program, this.use(target), operands, {
      value: held,
      deterministic: options?.deterministic,
      rule,
    });
  }

  /** Runs a program. All the tensors that it makes results of are the task's. */
  call<Result>(work: (launcher: Launcher) => Task<Result>): Task<Result> {
    const make: MakeResult = (...parts) => {
      const result = this.#make(...parts);
      this.#given.add(result);
      return result;
    };
    return runCall(this.#device, make, work);
  }

  download(array: OnDevice): Task<Strided> {
    return wait(fetch(array[BLOCK], array, [array[BLOCK].failure]));
  }

  /** An array that the task is about to read or write. */
  use(array: OnDevice): OnDevice {
    array[BLOCK].checkOn(this.#device);
    this.verdicts.add(array[BLOCK].verdict);
    return array;
  }

  /** Those of the tensors that the task has made, and that are not freed. */
  get blocks(): Block[] {
    return this.#made.map((array) => array[BLOCK]);
  }

  /**
   * Frees all that the task made, but for `result` and its own properties. From here on, a failed write into one of those
   * is a failed write like any other.
   */
  finish<Result>(result: Result): Result {
    const kept = new Set([result, ...Object.values<unknown>({ ...(result as object) }), ...this.#given]);
    for (const array of this.#made) {
      array[BLOCK].isUnfinished = false;
      if (!kept.has(array)) array.dispose();
    }
    this.#made = this.#made.filter((array) => kept.has(array));
    return result;
  }

  /** Frees all that the task made. */
  abandon(): void {
    for (const array of this.#made.splice(0)) array.dispose();
  }

  #track(array: OnDevice): OnDevice {
    this.#made.push(array);
    return array;
  }

  #operands({ places }: Site, values: readonly unknown[]): DeviceOperand[] {
    return values.map((value, slot) => {
      const content = contentOf(value);
      return content instanceof DeviceStrided ? this.use(content as OnDevice) : toOperand(content, places[slot]);
    });
  }
}
