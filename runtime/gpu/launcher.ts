/**
 * The routines that a program calls on a device: its parameter `device`. Modules compiled ahead of time call these
 * methods, so none is ever renamed or given another meaning.
 */
import { allocate } from "../array/allocate.js";
import type { DType, TypedArray } from "../array/dtypes.js";
import { writeElement } from "../array/elements.js";
import { isDense, reshapedStrides, sizeOf, type Layout } from "../array/layout.js";
import type { Strided } from "../array/strided.js";
import { wait, type Task } from "../call/task.js";
import { spreadStrides } from "../call/values.js";
import { IndexingError, type Place } from "../errors/error.js";
import type { Scalar } from "../scalar/operations.js";
import { sortedOrder } from "./argsort.js";
import { bytesOf, denseLayout, fetch, type DeviceStrided } from "./array.js";
import { bind } from "./bind.js";
import { Block } from "./block.js";
import { placed, type Call } from "./call.js";
import { checkPoints, dispatch } from "./dispatch.js";
import { Elements, type Question } from "./elements.js";
import { numberOf, type Description } from "./faults.js";
import { countMask, emptyMask } from "./masks.js";
import { FIXED_FAULTS } from "./prelude.js";
import {
  SCATTER_BINDINGS,
  STORAGE_BINDINGS,
  type Deferred,
  type DeviceMask,
  type Input,
  type Placed,
  type Scatter,
  type Shader,
} from "./program.js";
import { scan } from "./scan.js";
import { runScatter } from "./scatter.js";

/** Makes a tensor that outlives the call. Whoever gives this function disposes of the tensor if the call fails. */
export type MakeResult = (block: Block, dtype: DType, layout: Layout) => DeviceStrided;

export class Launcher {
  readonly call: Call;
  /** The blocks that fail if the call does, since they are new and outlive it. */
  readonly results = new Set<Block>();
  /** Storage on the host that is a copy, such as that of nested arrays. The program may write to it. */
  readonly copies = new Set<Placed["data"]>();
  readonly #make: MakeResult;
  readonly #isDeterministic: boolean;
  readonly #elements: Elements;
  /** The arrays and masks that own their block. Any other is a view. */
  readonly #owners = new Set<Placed | DeviceMask>();

  constructor(call: Call, make: MakeResult, isDeterministic: boolean = false) {
    this.call = call;
    this.#make = make;
    this.#isDeterministic = isDeterministic;
    this.#elements = new Elements(call);
  }

  /** An array of zeros, which can be a result. */
  allocate(dtype: DType, shape: readonly number[]): Placed {
    return this.#own(this.call.newArray(dtype, shape, false));
  }

  /** An array with any content, which only the program sees. */
  spare(dtype: DType, shape: readonly number[]): Placed {
    return this.#own(this.call.newArray(dtype, shape, true));
  }

  /** Frees what a routine has given, unless that is a view of what it was given. */
  release(array: Placed | DeviceMask): void {
    if (this.#owners.delete(array)) this.call.release(array.data as Block);
  }

  denseOrNew(array: Placed): Placed {
    return isDense(array) ? placed(array.data, array.dtype, array) : this.allocate(array.dtype, array.shape);
  }

  reshapedOrNew(array: Placed, shape: readonly number[]): Placed {
    const [{ data, dtype, offset }, strides] = [array, reshapedStrides(array, shape)];
    return strides ? placed(data, dtype, { shape, strides, offset }) : this.allocate(dtype, shape);
  }

  /** Where a kernel puts what is meant for `target`: in a new array, if it reads anything in the same buffer. */
  destination(target: Placed, ...read: readonly (readonly Placed[])[]): Placed {
    const bufferOf = ({ data }: Placed): object => (data instanceof Block ? data.buffer : data);
    const isShared = read.flat().some((own) => bufferOf(own) === bufferOf(target));
    return isShared ? this.spare(target.dtype, target.shape) : target;
  }

  /** Whether any of these lies on the device. If none does, the host can work with their elements itself. */
  holds(inputs: readonly Exclude<Input, { items: unknown }>[]): boolean {
    return inputs.some((input) => "data" in input && this.call.locate(input.data) instanceof Block);
  }

  /** An array of one element: on the device for a shader to fill, or else on the host with `value` in it. */
  scalar(dtype: DType, isOnDevice: boolean, value: Scalar): Placed {
    if (isOnDevice) return this.spare(dtype, []);
    const data = allocate(dtype, 1) as TypedArray;
    writeElement(data, dtype, 0, value);
    return placed(data, dtype, denseLayout([]));
  }

  ask(input: Placed | DeviceMask, dtype: DType, position: number, lane: number): Question {
    return this.#elements.ask(input.data, dtype, position, lane);
  }

  answer(question: Question): Task<Scalar> {
    return this.#elements.answer(question);
  }

  /** All the elements of an array, on the host. */
  *fetch(array: Placed): Task<Strided> {
    const [data, { failures }] = [this.call.locate(array.data), this.call];
    if (!(data instanceof Block)) return array as Strided;
    failures.isUntold = false;
    return yield* wait(fetch(data, array, [failures.slot]));
  }

  emptyMask(shape: readonly number[]): DeviceMask {
    return this.#own(emptyMask(this.call, shape));
  }

  countMask(mask: DeviceMask): Task<void> {
    return countMask(this.call, mask);
  }

  /** Leaves a check of so many points to a later shader. A fault that needs no description is given by its name. */
  defer(shape: readonly number[], fault: Description | (typeof FIXED_FAULTS)[number]): Deferred {
    // A check of one scalar may be what makes a size safe, so the next element that the host asks for brings its fault.
    if (shape.length === 0) this.#elements.forget();
    const number = typeof fault === "string" ? FIXED_FAULTS.indexOf(fault) : numberOf(fault);
    return { points: checkPoints(sizeOf(shape)), fault: number };
  }

  /** Runs a shader that only makes checks. */
  check(shader: Shader): void {
    if (!shader.params.some((param) => typeof param === "object" && param.kind === "check" && param.check)) return;
    const bound = bind(this.call, shader, STORAGE_BINDINGS);
    dispatch(this.call.device, { ...bound, end: 0, writes: [] });
    this.call.release(...bound.copies);
  }

  /** Fills a new array or mask in C order. A point of the shader is an element, or of narrow ones a group of 4 bytes. */
  fill(target: Placed | DeviceMask, shader: Shader): void {
    const bytes = "dtype" in target ? bytesOf(target.dtype) : 1;
    const end = Math.ceil(checkPoints(sizeOf(target.shape)) * Math.min(1, bytes / 4));
    const bound = bind(this.call, shader, STORAGE_BINDINGS - 1);
    dispatch(this.call.device, { ...bound, end, writes: [(target.data as Block).buffer] });
    this.call.release(...bound.copies);
  }

  /** Stores into an array that is there already. `place` is where a program does so. */
  scatter(target: Placed, scatter: Scatter, place?: Place): void {
    const { call } = this;
    if (!(target.data instanceof Block) && !this.copies.has(target.data)) {
      const fix = "upload it first, and read() it afterwards";
      throw new IndexingError("value", "a program on a device cannot write to a tensor on the host", place, fix);
    }
    const block = call.toKeep(target.data);
    const bound = bind(call, scatter, STORAGE_BINDINGS - SCATTER_BINDINGS, block.buffer);
    runScatter(call, scatter, bound, { buffer: block.buffer, layout: target }, this.#isDeterministic);
    call.release(...bound.copies);
    this.#elements.forget(block);
    if (block.isUnfinished) this.results.add(block);
    else if (!call.hasMade(block)) call.failures.notify(block);
  }

  /** `cells` is as for `scan`. The array is in C order and fills its block. */
  scan({ data, shape }: Placed, cells: string, axis: number): void {
    const sizes = [sizeOf(shape.slice(0, axis)), shape[axis], sizeOf(shape.slice(axis + 1))] as const;
    scan(this.call.device, cells, (data as Block).buffer, sizes);
  }

  sortedOrder(array: Placed, axis: number, isLexical: number): Placed {
    return this.#own(sortedOrder(this.call, array, axis, isLexical));
  }

  /** The value of a write, as a view of the selection's shape. */
  spread(value: Placed, shape: readonly number[], rule?: string): Placed {
    return placed(value.data, value.dtype, { shape, strides: spreadStrides(value, shape, rule), offset: value.offset });
  }

  /** Whether the value of a write fits `shape`, whatever the sizes are that are given as 1. */
  fits({ shape: own }: Placed, shape: readonly number[], rule?: string): boolean {
    if (rule !== undefined) return own.length === 0;
    return own.every((size, axis) => size === 1 || size === shape[axis - own.length + shape.length]);
  }

  /** The array as a tensor that outlives the call. */
  result(array: Placed): DeviceStrided {
    const block = this.call.toKeep(array.data);
    if (this.call.hasMade(block)) this.results.add(block);
    return this.#make(block, array.dtype, array);
  }

  #own<Made extends Placed | DeviceMask>(made: Made): Made {
    this.#owners.add(made);
    return made;
  }
}
