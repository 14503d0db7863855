/** The elements of a tensor that an index picks: to read, to write, or to differentiate. */
import type { UpdateOp } from "../../runtime/call/kernels.js";
import { checkOptions, UPDATE_OPTIONS, type UpdateOptions } from "../../runtime/call/options.js";
import type { ReadOptions } from "../../runtime/call/output.js";
import { after, type Task } from "../../runtime/call/task.js";
import { Cpu, type Host } from "../engine/cpu.js";
import { ENGINE, safeFor, updated, type Held, type Later, type Operations } from "../engine/engine.js";
import { denseGradient, sparseGradient, updateGradients, type LinearOp, type Selected } from "./gradients.js";
import type { IndexedSlices } from "./slices.js";
import type { Tensor } from "./tensor.js";
import type { Beside, ValueFor, WithDType } from "./types.js";

/**
 * A call that throws has changed nothing. `Owner` is what writes in place return: the tensor, or its variable.
 * `Where` is any tensor of the same engine.
 */
export class Selection<T extends Held = Tensor, Owner = T, Where extends Held = Tensor> {
  readonly #selected: Selected;
  readonly #owner: Owner;

  /** Programs get one from `at`. */
  constructor(selected: Selected, owner: Owner) {
    this.#selected = selected;
    this.#owner = owner;
  }

  /** Reads the selection, as `idx` does. */
  get(options?: ReadOptions<Where>): Later<Where, T> {
    const { site, tensor, values } = this.#selected;
    const kept = safeFor(tensor[ENGINE], options);
    return this.#run((operations) => operations.read(site, tensor, values, this.#options(kept, "deterministic")));
  }

  /** Replaces the elements. Where one is selected twice, the last value wins. Gives a new tensor. */
  set(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, T> {
    return this.#updated("set", value, options);
  }

  /** Adds, once for each time that an element is selected. Gives a new tensor. */
  add(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, T> {
    return this.#updated("add", value, options);
  }

  /** Subtracts. Gives a new tensor. */
  sub(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, T> {
    return this.#updated("sub", value, options);
  }

  /** Multiplies. Gives a new tensor. */
  mul(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, T> {
    return this.#updated("mul", value, options);
  }

  /** Divides. An integer quotient is truncated. Gives a new tensor. */
  div(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, T> {
    return this.#updated("div", value, options);
  }

  /** Keeps the lesser, or NaN. Gives a new tensor. */
  min(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, T> {
    return this.#updated("min", value, options);
  }

  /** Keeps the greater, or NaN. Gives a new tensor. */
  max(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, T> {
    return this.#updated("max", value, options);
  }

  /** `set`, in place. */
  assign(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, Owner> {
    return this.#assign("set", value, options);
  }

  /** `add`, in place. */
  assignAdd(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, Owner> {
    return this.#assign("add", value, options);
  }

  /** `sub`, in place. */
  assignSub(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, Owner> {
    return this.#assign("sub", value, options);
  }

  /** `mul`, in place. */
  assignMul(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, Owner> {
    return this.#assign("mul", value, options);
  }

  /** `div`, in place. */
  assignDiv(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, Owner> {
    return this.#assign("div", value, options);
  }

  /** `min`, in place. */
  assignMin(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, Owner> {
    return this.#assign("min", value, options);
  }

  /** `max`, in place. */
  assignMax(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, Owner> {
    return this.#assign("max", value, options);
  }

  /** The gradient of `get` with respect to the tensor. With `sparse`, as slices of axis 0. */
  vjp(dy: Beside<Where>, options?: UpdateOptions & { readonly sparse?: false }): Later<Where, T>;
  vjp(
    dy: Beside<Where>,
    options: UpdateOptions & { readonly sparse: true },
  ): Later<Where, IndexedSlices<T, WithDType<Where, "int32">>>;
  vjp(
    dy: Beside<Where>,
    options?: UpdateOptions & { readonly sparse?: boolean },
  ): Later<Where, T | IndexedSlices<T, WithDType<Where, "int32">>>;
  vjp(dy: unknown, options?: UpdateOptions & { readonly sparse?: boolean }): unknown {
    const kept = safeFor(this.#selected.tensor[ENGINE], dy);
    return this.#run((operations) => {
      const all = this.#options(options, "fill");
      checkOptions(all, ["sparse", ...UPDATE_OPTIONS]);
      const { sparse, ...rest } = all ?? {};
      return (sparse ? sparseGradient : denseGradient)(operations, this.#selected, kept, rest);
    });
  }

  /** The gradients of a write with respect to the tensor and to a value of `valueShape`. */
  vjpUpdate(
    op: LinearOp,
    dy: Beside<Where>,
    valueShape: readonly number[],
    options?: UpdateOptions,
  ): Later<Where, { tensor: T; value: T }> {
    const all = this.#options(options, "fill") ?? {};
    const kept = safeFor(this.#selected.tensor[ENGINE], dy);
    return this.#run((operations) => updateGradients(operations, this.#selected, op, kept, valueShape, all));
  }

  /** The options of a call over those that `at` was given, but for the one that means nothing to this kind of call. */
  #options<Options extends object>(own: Options | undefined, unused: "fill" | "deterministic"): Options | undefined {
    // What is no object of options is left for the call to refuse.
    const isBad = own !== undefined && (typeof own !== "object" || own === null || Array.isArray(own));
    if (this.#selected.options === undefined || isBad) return own;
    const shared = Object.entries(this.#selected.options).filter(([name]) => name !== unused);
    const given = [...shared, ...Object.entries(own ?? {})].filter(([, value]) => value !== undefined);
    return Object.fromEntries(given) as Options;
  }

  #run<Result>(task: (operations: Operations) => Task<unknown>): Result {
    return this.#selected.tensor[ENGINE].run(task) as Result;
  }

  #updated(op: UpdateOp, value: unknown, options: UpdateOptions | undefined): Later<Where, T> {
    const { site, tensor, values } = this.#selected;
    const write = { op, value: safeFor(tensor[ENGINE], value), options: this.#options(options, "fill") };
    return this.#run((operations) => updated(operations, site, tensor, values, write));
  }

  #assign(op: UpdateOp, value: unknown, options: UpdateOptions | undefined): Later<Where, Owner> {
    const { site, tensor, values } = this.#selected;
    const write = { op, value: safeFor(tensor[ENGINE], value), options: this.#options(options, "fill") };
    const engine = tensor[ENGINE];
    if (!(engine instanceof Cpu))
      return this.#run((operations) => after(operations.update(site, tensor, values, write), this.#owner));
    engine.updateNow(site, tensor as Host, values, write);
    return this.#owner as Later<Where, Owner>;
  }
}
