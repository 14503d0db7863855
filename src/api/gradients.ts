/** Gradients of reads and writes. Each is made of reads and updates through the same index. */
import { DTYPES, type DType } from "../../runtime/array/dtypes.js";
import { describeValue, IndexingError } from "../../runtime/errors/error.js";
import { denseStrides, formatShape, sameShape, sizeOf } from "../../runtime/array/layout.js";
import { boundsOf, type UpdateOptions } from "../../runtime/call/options.js";
import { Strided } from "../../runtime/array/strided.js";
import { spreadStrides } from "../../runtime/call/values.js";
import { checkIntegers, contentOf } from "../../runtime/array/wrap.js";
import type { Task } from "../../runtime/call/task.js";
import { rowsRecipe, slicesRecipe } from "../lower/indexing/sparse.js";
import { counting } from "./counting.js";
import { updated, type Held, type Operations } from "../engine/engine.js";
import type { Site } from "../engine/site.js";
import { gatherSite, wholeSite } from "../engine/sites.js";
import { IndexedSlices } from "./slices.js";
import type { SelectionOptions } from "./types.js";

/** An index, and what it was given. */
export interface Selected {
  readonly site: Site;
  readonly tensor: Held;
  readonly values: readonly unknown[];
  readonly options?: SelectionOptions<Held>;
}

const DY_RULE = "dy has the shape of the selection";

/** `dy` keeps its dtype if it has one. Plain numbers take the tensor's, if that can hold a gradient. */
function holdGradient(operations: Operations, dy: unknown, dtype: DType): Held {
  const isPlain = typeof dy !== "object" || Array.isArray(dy);
  return operations.hold(contentOf(dy), isPlain && /float|complex/.test(DTYPES[dtype].kind) ? dtype : undefined);
}

export function* denseGradient(
  operations: Operations,
  { site, tensor, values }: Selected,
  dy: unknown,
  options: UpdateOptions,
): Task<Held> {
  const value = holdGradient(operations, dy, tensor.dtype);
  const gradient = operations.zeros(tensor.shape, value.dtype);
  yield* operations.update(site, gradient, values, { op: "add", value, options, rule: DY_RULE });
  return gradient;
}

export function* sparseGradient(
  operations: Operations,
  selected: Selected,
  dy: unknown,
  options: UpdateOptions,
): Task<IndexedSlices> {
  const { site, tensor, values } = selected;
  const denseShape = tensor.shape.slice();
  const [height, ...rowShape] = denseShape;
  if (denseShape.length === 0) throw new IndexingError("value", "a 0-d tensor has no rows for a sparse gradient");
  if (height > 2 ** 31) throw new IndexingError("limit", `${height} rows are too many for the int32 indices of slices`);
  const value = holdGradient(operations, dy, tensor.dtype);
  const rows = yield* operations.read(site.derive(rowsRecipe), tensor, values, { bounds: boundsOf(options) });
  const count = sizeOf(rows.shape);
  // Many slices with a few elements each, as from a mask over all axes, would take more room than every row once.
  if (count > height && (height === 0 || count * sizeOf(rowShape) > sizeOf(value.shape))) {
    const dense = yield* denseGradient(operations, selected, value, options);
    return new IndexedSlices(dense, operations.hold(counting([height])), denseShape);
  }
  const slices = operations.zeros([count, ...rowShape], value.dtype);
  yield* operations.update(site.derive(slicesRecipe), slices, [...values, tensor], {
    op: "add",
    value,
    options,
    rule: DY_RULE,
  });
  return new IndexedSlices(slices, operations.view(rows, { shape: [count], strides: [1], offset: 0 }), denseShape);
}

export type LinearOp = "set" | "add" | "sub";

export function* updateGradients(
  operations: Operations,
  { site, tensor, values }: Selected,
  op: LinearOp,
  dy: unknown,
  valueShape: readonly number[],
  options: UpdateOptions,
): Task<{ tensor: Held; value: Held }> {
  if (!["set", "add", "sub"].includes(op)) {
    throw new IndexingError("value", `vjpUpdate takes "set", "add" or "sub", not ${describeValue(op)}`);
  }
  const given = holdGradient(operations, dy, tensor.dtype);
  if (!sameShape(given.shape, tensor.shape)) {
    const shapes = `shape ${formatShape(given.shape)} is not ${formatShape(tensor.shape)}`;
    throw new IndexingError("broadcast", `${shapes}: dy has the shape of the tensor`);
  }
  const numbers = counting(checkIntegers("valueShape", valueShape, 0));
  const sums = operations.zeros([numbers.data.length], given.dtype);
  const value = operations.view(sums, { shape: numbers.shape, strides: denseStrides(numbers.shape), offset: 0 });
  if (op !== "set") {
    const picked = yield* operations.read(site, given, values, { bounds: boundsOf(options) });
    const sources = new Strided(numbers.data, "int32", picked.shape, spreadStrides(numbers, picked.shape));
    yield* operations.update(gatherSite(0, 0), sums, [sources], { op, value: picked, options });
    return { tensor: operations.copy(given), value };
  }
  // Writing the numbers of the value's elements shows which one ends up where. The number past them is dropped.
  const winners = operations.zeros(tensor.shape, "int32");
  yield* operations.update(wholeSite(), winners, [], { op, value: numbers.data.length });
  yield* operations.update(site, winners, values, { op, value: numbers, options });
  yield* operations.update(gatherSite(0, 0), sums, [winners], {
    op: "add",
    value: given,
    options: { ...options, bounds: "fill" },
  });
  return { tensor: yield* updated(operations, site, given, values, { op, value: 0, options }), value };
}
