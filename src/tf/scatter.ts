/** TensorFlow's writes that give a new tensor. */
import type { UpdateOp } from "../../runtime/call/kernels.js";
import { checkOptions, UPDATE_OPTIONS, type UpdateOptions } from "../../runtime/call/options.js";
import { contentOf } from "../../runtime/array/wrap.js";
import type { Task } from "../../runtime/call/task.js";
import { runWith, safeArguments } from "../api/arguments.js";
import { updated, type Held, type Operations } from "../engine/engine.js";
import type { Beside, Input, Output, ValueFor } from "../api/types.js";
import { gatheringNd, masking } from "./selections.js";
import { shapeOf } from "./slicing.js";

/** Updates the points of `target` in place. */
export function scatterPoints(
  operations: Operations,
  op: UpdateOp,
  target: Held,
  indices: unknown,
  value: unknown,
  options?: UpdateOptions,
): Task<void> {
  const { site, tensor, values } = gatheringNd(operations, target, indices);
  const rule = "updates have shape indices.shape[:-1] + x.shape[K:], where K is indices.shape[-1]";
  return operations.update(site, tensor, values, { op, value, options, rule });
}

/** A copy of `x` with updates at the points that `gatherNd(x, indices)` reads. */
type TensorScatter = <X extends Input>(
  x: X,
  indices: Beside<X>,
  updates: ValueFor<X>,
  options?: UpdateOptions,
) => Output<X>;

function tensorScatter(op: UpdateOp): TensorScatter {
  return (x, indices, updates, options) => {
    [x, indices, updates] = safeArguments([x, indices, updates]);
    return runWith([x, indices, updates], function* (operations): Task<Held> {
      const result = operations.copy(operations.hold(contentOf(x)));
      yield* scatterPoints(operations, op, result, indices, updates, options);
      return result;
    });
  };
}

export const tensorScatterUpdate: TensorScatter = /* @__PURE__ */ tensorScatter("set");
export const tensorScatterAdd: TensorScatter = /* @__PURE__ */ tensorScatter("add");
export const tensorScatterSub: TensorScatter = /* @__PURE__ */ tensorScatter("sub");
export const tensorScatterMul: TensorScatter = /* @__PURE__ */ tensorScatter("mul");
export const tensorScatterDiv: TensorScatter = /* @__PURE__ */ tensorScatter("div");
export const tensorScatterMin: TensorScatter = /* @__PURE__ */ tensorScatter("min");
export const tensorScatterMax: TensorScatter = /* @__PURE__ */ tensorScatter("max");
export const scatterNdNonAliasingAdd: TensorScatter = tensorScatterAdd;

/** `tensorScatterAdd` on zeros of `shape`. */
export function scatterNd<X extends Input>(
  indices: Beside<X>,
  updates: X,
  shape: Beside<X>,
  options?: UpdateOptions,
): Output<X> {
  [indices, updates, shape] = safeArguments([indices, updates, shape]);
  return runWith([updates, indices], function* (operations): Task<Held> {
    const value = operations.hold(contentOf(updates));
    const result = operations.zeros(yield* shapeOf(operations, shape), value.dtype);
    yield* scatterPoints(operations, "add", result, indices, value, options);
    return result;
  });
}

/** A copy of `x` with updates where `booleanMask` reads. They broadcast, unless `broadcast` is false. */
export function booleanMaskUpdate<X extends Input>(
  x: X,
  mask: Beside<X>,
  updates: ValueFor<X>,
  options?: UpdateOptions & { readonly axis?: number; readonly broadcast?: boolean },
): Output<X> {
  [x, mask, updates] = safeArguments([x, mask, updates]);
  return runWith([x, mask, updates], (operations) => {
    checkOptions(options, ["axis", "broadcast", ...UPDATE_OPTIONS]);
    const { axis, broadcast = true, ...rest } = options ?? {};
    const { site, tensor, values } = masking(operations.hold(contentOf(x)), mask, axis ?? 0);
    const rule = broadcast ? undefined : "without broadcast, updates have the masked shape";
    return updated(operations, site, tensor, values, { op: "set", value: updates, options: rest, rule });
  });
}
