/** The elements of a tensor that an index picks: to read, to write, or to differentiate. */
import { checkOptions, UPDATE_OPTIONS, type UpdateOptions } from "../../runtime/options.js";
import type { ReadOptions } from "../../runtime/output.js";
import { after, type Task } from "../../runtime/task.js";
import { Cpu, type Host } from "./cpu.js";
import { ENGINE, updated, type Held, type Later, type Operations, type Write } from "./engine.js";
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
    return this.#run((operations) => operations.read(site, tensor, values, options));
  }

  /** Replaces the elements. Where one is selected twice, the last value wins. Gives a new tensor. */
  set(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, T> {
    return this.#updated({ op: "set", value, options });
  }

  /** Adds, once for each time that an element is selected. Gives a new tensor. */
  add(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, T> {
    return this.#updated({ op: "add", value, options });
  }

  /** Subtracts. Gives a new tensor. */
  sub(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, T> {
    return this.#updated({ op: "sub", value, options });
  }

  /** Multiplies. Gives a new tensor. */
  mul(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, T> {
    return this.#updated({ op: "mul", value, options });
  }

  /** Divides. An integer quotient is truncated. Gives a new tensor. */
  div(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, T> {
    return this.#updated({ op: "div", value, options });
  }

  /** Keeps the lesser, or NaN. Gives a new tensor. */
  min(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, T> {
    return this.#updated({ op: "min", value, options });
  }

  /** Keeps the greater, or NaN. Gives a new tensor. */
  max(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, T> {
    return this.#updated({ op: "max", value, options });
  }

  /** `set`, in place. */
  assign(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, Owner> {
    return this.#assign({ op: "set", value, options });
  }

  /** `add`, in place. */
  assignAdd(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, Owner> {
    return this.#assign({ op: "add", value, options });
  }

  /** `sub`, in place. */
  assignSub(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, Owner> {
    return this.#assign({ op: "sub", value, options });
  }

  /** `mul`, in place. */
  assignMul(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, Owner> {
    return this.#assign({ op: "mul", value, options });
  }

  /** `div`, in place. */
  assignDiv(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, Owner> {
    return this.#assign({ op: "div", value, options });
  }

  /** `min`, in place. */
  assignMin(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, Owner> {
    return this.#assign({ op: "min", value, options });
  }

  /** `max`, in place. */
  assignMax(value: ValueFor<Where, T["dtype"]>, options?: UpdateOptions): Later<Where, Owner> {
    return this.#assign({ op: "max", value, options });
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
    return this.#run((operations) => {
      checkOptions(options, ["sparse", ...UPDATE_OPTIONS]);
      const { sparse, ...rest } = options ?? {};
      return (sparse ? sparseGradient : denseGradient)(operations, this.#selected, dy, rest);
    });
  }

  /** The gradients of a write with respect to the tensor and to a value of `valueShape`. */
  vjpUpdate(
    op: LinearOp,
    dy: Beside<Where>,
    valueShape: readonly number[],
    options: UpdateOptions = {},
  ): Later<Where, { tensor: T; value: T }> {
    return this.#run((operations) => updateGradients(operations, this.#selected, op, dy, valueShape, options));
  }

  #run<Result>(task: (operations: Operations) => Task<unknown>): Result {
    return this.#selected.tensor[ENGINE].run(task) as Result;
  }

  #updated(write: Write): Later<Where, T> {
    const { site, tensor, values } = this.#selected;
    return this.#run((operations) => updated(operations, site, tensor, values, write));
  }

  #assign(write: Write): Later<Where, Owner> {
    const { site, tensor, values } = this.#selected;
    const engine = tensor[ENGINE];
    if (!(engine instanceof Cpu))
      return this.#run((operations) => after(operations.update(site, tensor, values, write), this.#owner));
    engine.updateNow(site, tensor as Host, values, write);
    return this.#owner as Later<Where, Owner>;
  }
}
