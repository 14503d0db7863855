/** A tensor that is updated in place, with TensorFlow's methods. */
import type { DType } from "../../runtime/array/dtypes.js";
import { describeValue, IndexingError } from "../../runtime/errors/error.js";
import { formatShape, sameShape, sizeOf } from "../../runtime/array/layout.js";
import type { UpdateOp } from "../../runtime/call/kernels.js";
import { checkOptions, type UpdateOptions } from "../../runtime/call/options.js";
import type { ReadOptions } from "../../runtime/call/output.js";
import { outsideScopes } from "../../runtime/array/rooms.js";
import type { TensorJson } from "../../runtime/array/strided.js";
import { checkDType, CONTENT, contentOf } from "../../runtime/array/wrap.js";
import { after, done, type Task } from "../../runtime/call/task.js";
import { engineOf, toIndices } from "../api/arguments.js";
import { readIndex, select } from "../api/call.js";
import {
  ENGINE,
  safeFor,
  type DeviceArray,
  type Engine,
  type Held,
  type Later,
  type Operations,
} from "../engine/engine.js";
import { INSPECT, inspected } from "../print/array.js";
import { Selection } from "../api/selection.js";
import { SITES, wholeSite } from "../engine/sites.js";
import { IndexedSlices } from "../api/slices.js";
import { Tensor } from "../api/tensor.js";
import type {
  Beside,
  Bindings,
  ContentOf,
  DTypeOf,
  Input,
  SelectionOptions,
  ValueFor,
  WithDType,
} from "../api/types.js";
import { countUpTo } from "./count.js";
import { gather, gatherNd, type GatherOptions } from "./gather.js";
import { scatterPoints } from "./scatter.js";
import { gathering } from "./selections.js";

/** Any tensor of the engine that a variable made from `X` is on. */
type Content<X> = Held & (ContentOf<X> extends DeviceArray ? ContentOf<X> : Tensor);
type Own<X, D extends DType> = Held & WithDType<ContentOf<X>, D>;
type Value<X, D extends DType> = Later<Content<X>, Own<X, D>>;
type Updated<X, Self> = Later<Content<X>, Self>;
type PointArguments<X> = [indices: Beside<X>, updates: ValueFor<Content<X>>, options?: UpdateOptions];
type RowArguments<X> = PointArguments<X> | [slices: IndexedSlices, options?: UpdateOptions];

function isSlices(value: unknown): value is IndexedSlices {
  return value instanceof IndexedSlices;
}

/** A variable outlives the scope that it is made or assigned in. */
function ownCopy(engine: Engine, value: unknown, dtype: DType | undefined): Held {
  return outsideScopes(() => engine.runNow((operations) => operations.copy(operations.hold(value, dtype))));
}

/** Updates work in place and return the variable. On a device, every method returns a promise. */
export class Variable<X extends Input = Tensor, D extends DType = DTypeOf<ContentOf<X>>> {
  readonly name: string;
  #tensor: Held;

  /** Copies `initial`. */
  constructor(initial: X, options?: { readonly name?: string; readonly dtype?: D }) {
    checkOptions(options, ["name", "dtype"]);
    const { name = "Variable", dtype } = options ?? {};
    if (typeof name !== "string") throw new IndexingError("value", `a name is a string, not ${describeValue(name)}`);
    const wanted = dtype === undefined ? undefined : checkDType(dtype);
    this.name = name;
    this.#tensor = ownCopy(engineOf([initial]), contentOf(initial), wanted);
  }

  get [CONTENT](): Own<X, D> {
    return this.#tensor as Own<X, D>;
  }

  get shape(): readonly number[] {
    return this.#tensor.shape;
  }

  get dtype(): D {
    return this.#tensor.dtype as D;
  }

  /** The number of elements. */
  get size(): number {
    return sizeOf(this.shape);
  }

  /** The number of axes. */
  get ndim(): number {
    return this.shape.length;
  }

  /** As a tensor's. A basic index gives a view, which shows later updates. */
  idx(strings: TemplateStringsArray, ...holes: (Beside<X> | null)[]): Value<X, D>;
  idx(source: string, bindings?: Bindings<Beside<X> | null>, options?: ReadOptions<Content<X>>): Value<X, D>;
  idx(index: TemplateStringsArray | string, ...rest: unknown[]): Value<X, D> {
    return readIndex(SITES.numpy, this.#tensor, index, rest) as Value<X, D>;
  }

  at(strings: TemplateStringsArray, ...holes: (Beside<X> | null)[]): Selection<Own<X, D>, this, Content<X>>;
  at(
    source: string,
    bindings?: Bindings<Beside<X> | null>,
    options?: SelectionOptions<Content<X>>,
  ): Selection<Own<X, D>, this, Content<X>>;
  at(index: TemplateStringsArray | string, ...rest: unknown[]): Selection<Own<X, D>, this, Content<X>> {
    return new Selection(select(SITES.numpy, this.#tensor, index, rest), this);
  }

  /** A snapshot. */
  readValue(): Value<X, D> {
    return this.#run((operations) => done(operations.snapshot(this.#tensor)));
  }

  /** `gather` on axis 0. */
  sparseRead(indices: Beside<X>, options?: GatherOptions): Value<X, D> {
    return gather<Input>(this.#tensor as Input, indices as never, options) as Value<X, D>;
  }

  gatherNd(indices: Beside<X>, options?: GatherOptions & { readonly batchDims?: number }): Value<X, D> {
    return gatherNd<Input>(this.#tensor as Input, indices as never, options) as Value<X, D>;
  }

  /** The value has the variable's shape. With `validateShape: false` it may have another, which the variable takes on. */
  assign(value: ValueFor<Content<X>>, options?: { readonly validateShape?: boolean }): Updated<X, this> {
    return this.#runOn(value, (operations, kept) => this.#replace(operations, kept, options));
  }

  assignAdd(value: ValueFor<Content<X>>): Updated<X, this> {
    return this.#runOn(value, (operations, kept) => this.#updateAll(operations, "add", kept));
  }

  assignSub(value: ValueFor<Content<X>>): Updated<X, this> {
    return this.#runOn(value, (operations, kept) => this.#updateAll(operations, "sub", kept));
  }

  /** This and the other `scatter…` methods update rows: `updates` has shape `indices.shape + v.shape[1:]`. */
  scatterUpdate(...args: RowArguments<X>): Updated<X, this> {
    return this.#scatter("set", args);
  }

  scatterAdd(...args: RowArguments<X>): Updated<X, this> {
    return this.#scatter("add", args);
  }

  scatterSub(...args: RowArguments<X>): Updated<X, this> {
    return this.#scatter("sub", args);
  }

  scatterMul(...args: RowArguments<X>): Updated<X, this> {
    return this.#scatter("mul", args);
  }

  scatterDiv(...args: RowArguments<X>): Updated<X, this> {
    return this.#scatter("div", args);
  }

  scatterMin(...args: RowArguments<X>): Updated<X, this> {
    return this.#scatter("min", args);
  }

  scatterMax(...args: RowArguments<X>): Updated<X, this> {
    return this.#scatter("max", args);
  }

  /** `v[b…, indices[b…, j]] = updates[b…, j]`, where `b…` are all axes of `indices` but the last. */
  batchScatterUpdate(...args: RowArguments<X>): Updated<X, this> {
    return this.#scatter("set", args, true);
  }

  /** This and the other `scatterNd…` methods update points, as `tensorScatter…` do. */
  scatterNdUpdate(...args: PointArguments<X>): Updated<X, this> {
    return this.#scatterNd("set", args);
  }

  scatterNdAdd(...args: PointArguments<X>): Updated<X, this> {
    return this.#scatterNd("add", args);
  }

  scatterNdSub(...args: PointArguments<X>): Updated<X, this> {
    return this.#scatterNd("sub", args);
  }

  scatterNdMul(...args: PointArguments<X>): Updated<X, this> {
    return this.#scatterNd("mul", args);
  }

  scatterNdDiv(...args: PointArguments<X>): Updated<X, this> {
    return this.#scatterNd("div", args);
  }

  scatterNdMin(...args: PointArguments<X>): Updated<X, this> {
    return this.#scatterNd("min", args);
  }

  scatterNdMax(...args: PointArguments<X>): Updated<X, this> {
    return this.#scatterNd("max", args);
  }

  /** Adds 1 to an integer scalar and returns the old value, unless that would pass `limit`. */
  countUpTo(limit: number | bigint): Value<X, D> {
    return this.#run((operations) => countUpTo(operations, this.#tensor, limit));
  }

  /** Frees the memory of a variable on a device. On the host there is nothing to do. */
  dispose(): void {
    (this.#tensor as Partial<DeviceArray>).dispose?.();
  }

  /** Gives `v[0]`, `v[1]` and so on, as a tensor does. */
  [Symbol.iterator](): IterableIterator<Tensor<D>> {
    if (this.#tensor instanceof Tensor) return this.#tensor[Symbol.iterator]() as IterableIterator<Tensor<D>>;
    throw new IndexingError(
      "value",
      "a variable on a device cannot be iterated over",
      undefined,
      "read its value first",
    );
  }

  /** The name, and the elements as NumPy prints them. */
  toString(): string {
    return `Variable ${JSON.stringify(this.name)}:\n${inspected(this.#tensor)}`;
  }

  /** The name beside the tensor's JSON. On a device, that has no `values`. */
  toJSON(): { readonly name: string } & TensorJson<D> {
    const { name, dtype, shape } = this;
    return { name, dtype, shape, values: this.#tensor instanceof Tensor ? this.#tensor.toJSON().values : undefined };
  }

  /** A number wherever its tensor is one. */
  [Symbol.toPrimitive](hint: string): number | string {
    const primitive = (this.#tensor as Tensor)[Symbol.toPrimitive](hint);
    return typeof primitive === "number" ? primitive : this.toString();
  }

  [INSPECT](): string {
    return this.toString();
  }

  #run<Result>(task: (operations: Operations) => Task<unknown>): Result {
    return this.#tensor[ENGINE].run(task) as Result;
  }

  #runOn<Given, Result>(given: Given, task: (operations: Operations, kept: Given) => Task<unknown>): Result {
    const kept = safeFor(this.#tensor[ENGINE], given);
    return this.#run((operations) => task(operations, kept));
  }

  #updateAll(operations: Operations, op: UpdateOp, value: unknown): Task<this> {
    const rule = "the value has the variable's shape";
    return after(operations.update(wholeSite(), this.#tensor, [], { op, value, rule }), this);
  }

  *#replace(
    operations: Operations,
    given: unknown,
    options: { readonly validateShape?: boolean } | undefined,
  ): Task<this> {
    checkOptions(options, ["validateShape"]);
    // What has a dtype of its own is cast by the write, and not seen as another dtype.
    const value = operations.hold(
      contentOf(given),
      typeof given === "object" && !Array.isArray(given) ? undefined : this.dtype,
    );
    if (sameShape(value.shape, this.shape)) return yield* this.#updateAll(operations, "set", value);
    if (options?.validateShape !== false) {
      const shapes = `shape ${formatShape(value.shape)} is not ${formatShape(this.shape)}`;
      throw new IndexingError(
        "broadcast",
        `${shapes}: the value has the variable's shape, unless validateShape is false`,
      );
    }
    const tensor = ownCopy(this.#tensor[ENGINE], value, this.dtype);
    this.dispose();
    this.#tensor = tensor;
    return this;
  }

  #scatter(op: UpdateOp, args: readonly unknown[], isBatched: boolean = false): Updated<X, this> {
    const [first, ...rest] = args;
    const parts = isSlices(first) ? [first.indices, first.values, ...rest] : args;
    return this.#runOn(parts, (operations, [given, value, options]) => {
      const indices = toIndices(given);
      const batchDims = isBatched ? Math.max(0, indices.shape.length - 1) : 0;
      const rule = `updates have shape indices.shape + v.shape[${batchDims + 1}:]`;
      const write = { op, value, options: options as UpdateOptions, rule };
      const { site, tensor, values } = gathering(this.#tensor, indices, batchDims, batchDims);
      return after(operations.update(site, tensor, values, write), this);
    });
  }

  #scatterNd(op: UpdateOp, args: PointArguments<X>): Updated<X, this> {
    return this.#runOn(args, (operations, [indices, updates, options]) =>
      after(scatterPoints(operations, op, this.#tensor, indices, updates, options), this),
    );
  }
}
