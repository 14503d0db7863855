/** NumPy's `take_along_axis` and `put_along_axis`. */
import { IndexingError } from "../../runtime/errors/error.js";
import { formatShape, reshapedStrides, sizeOf } from "../../runtime/array/layout.js";
import { contentOf } from "../../runtime/array/wrap.js";
import type { Task } from "../../runtime/call/task.js";
import { alongAxisRecipe } from "../lower/indexing/gathers.js";
import { runWith, safeArguments, toAxis, toIndices } from "./arguments.js";
import type { Held, Later, Operations } from "../engine/engine.js";
import type { Selected } from "./gradients.js";
import { builtSite, wholeSite } from "../engine/sites.js";
import type { Beside, ContentOf, Input, Output, ValueFor } from "./types.js";

/** With no axis the tensor counts as flat, which takes a copy unless its strides allow a view. */
function flattened(operations: Operations, tensor: Held): { flat: Held; copy?: Held } {
  const shape = [sizeOf(tensor.shape)];
  const strides = reshapedStrides(tensor, shape);
  if (strides) return { flat: operations.view(tensor, { shape, strides, offset: tensor.offset }) };
  const copy = operations.copy(tensor);
  return { flat: operations.view(copy, { shape, strides: [1], offset: 0 }), copy };
}

function along(tensor: Held, given: unknown, axisGiven: number | null): Selected {
  const [indices, axis] = [toIndices(given), toAxis(axisGiven ?? 0, tensor.shape)];
  const fits = (size: number, k: number): boolean =>
    k === axis || size === tensor.shape[k] || size === 1 || tensor.shape[k] === 1;
  if (indices.shape.length !== tensor.shape.length || !indices.shape.every(fits)) {
    const shapes = `indices of shape ${formatShape(indices.shape)} do not go with a tensor of shape ${formatShape(tensor.shape)}`;
    throw new IndexingError("broadcast", `${shapes}: they have one rank, and broadcast on every axis but ${axis}`);
  }
  return { site: builtSite(`along ${axis}`, () => alongAxisRecipe(axis)), tensor, values: [indices] };
}

/** Picks along `axis` with other indices in each lane, such as those of a sort. An axis of `null` flattens first. */
export function takeAlongAxis<X extends Input>(t: X, indices: Beside<X>, axis: number | null = -1): Output<X> {
  [t, indices] = safeArguments([t, indices]);
  return runWith([t, indices], (operations) => {
    const held = operations.hold(contentOf(t));
    const { site, tensor, values } = along(axis === null ? flattened(operations, held).flat : held, indices, axis);
    return operations.read(site, tensor, values);
  });
}

/** Writes where `takeAlongAxis` would read, in place, and returns `t`. */
export function putAlongAxis<X extends Input>(
  t: X,
  indices: Beside<X>,
  values: ValueFor<X>,
  axis: number | null,
): Later<ContentOf<X>, X> {
  [, indices, values] = safeArguments([t, indices, values]);
  return runWith([t], function* (operations): Task<X> {
    if (Array.isArray(t) || typeof t !== "object")
      throw new IndexingError("value", "putAlongAxis writes in place, so it needs a tensor");
    const held = operations.hold(contentOf(t));
    const { flat, copy } = axis === null ? flattened(operations, held) : { flat: held };
    const selected = along(flat, indices, axis === undefined ? -1 : axis);
    yield* operations.update(selected.site, flat, selected.values, { op: "set", value: values });
    if (copy) yield* operations.update(wholeSite(), held, [], { op: "set", value: copy });
    return t;
  });
}
