/** `stridedSlice`, its gradient, and `slice`. */
import { describeValue, IndexingError } from "../../runtime/errors/error.js";
import { formatShape, MAX_RANK } from "../../runtime/array/layout.js";
import { checkOptions, type Bounds } from "../../runtime/call/options.js";
import { checkIntegers, contentOf } from "../../runtime/array/wrap.js";
import { runWith, safeArguments, toIndices } from "../api/arguments.js";
import type { Held, Operations } from "../engine/engine.js";
import type { Selected } from "../api/gradients.js";
import { builtSite } from "../engine/sites.js";
import type { Beside, Input, Output } from "../api/types.js";
import { MASK_NAMES, stridedSliceRecipe, type MaskName } from "../lower/indexing/decode.js";
import { Strided } from "../../runtime/array/strided.js";
import type { GatherOptions } from "./gather.js";
import type { Task } from "../../runtime/call/task.js";

/** Bit `i` belongs to entry `i`. Past 2^53, a mask is a bigint or a decimal string. */
export type SliceMasks = { readonly [Name in MaskName]?: number | bigint | string };

export type SliceOptions = SliceMasks & GatherOptions;

/** Every entry but one ellipsis takes an axis or makes one. */
const MAX_ENTRIES = 2 * MAX_RANK + 1;

function* integersOf(operations: Operations, what: string, given: unknown): Task<unknown[]> {
  const list = toIndices(given);
  if (list.shape.length !== 1)
    throw new IndexingError("value", `${what} is a list, not of shape ${formatShape(list.shape)}`);
  if (list.shape[0] > MAX_ENTRIES) throw new IndexingError("limit", `${what} has more than ${MAX_ENTRIES} entries`);
  return (list instanceof Strided ? list : yield* operations.download(list as Held)).toArray<unknown[]>();
}

function maskOf(name: string, given: unknown = 0): bigint {
  const isWhole =
    typeof given === "bigint" || Number.isSafeInteger(given) || (typeof given === "string" && /^\d{1,99}$/.test(given));
  if (isWhole) return BigInt(given as bigint);
  throw new IndexingError("value", `${name} is an integer, not ${describeValue(given)}`);
}

/** `lists` are begin, end and strides. */
function* slicing(
  operations: Operations,
  lists: readonly unknown[],
  options?: SliceMasks,
): Task<Omit<Selected, "tensor">> {
  const begin = yield* integersOf(operations, "begin", lists[0]);
  const end = yield* integersOf(operations, "end", lists[1]);
  const strides = yield* integersOf(operations, "strides", lists[2] ?? begin.map(() => 1));
  const { length } = begin;
  if (end.length !== length || strides.length !== length) {
    const shapes = `[${length}], [${end.length}] and [${strides.length}]`;
    throw new IndexingError("value", `begin, end and strides have shapes ${shapes}, but they are of one length`);
  }
  const masks = MASK_NAMES.map((name) => BigInt.asUintN(length, maskOf(name, options?.[name])));
  const site = builtSite(`stridedSlice ${length} ${masks.join(" ")}`, () => stridedSliceRecipe(length, masks));
  return { site, values: [...begin, ...end, ...strides] };
}

/** The plan's `StridedSlice` step, as a view. Where bits collide, ellipsis wins, then new axis, then shrink. */
export function stridedSlice<X extends Input>(
  x: X,
  begin: Beside<X>,
  end: Beside<X>,
  strides?: Beside<X> | null,
  options?: SliceOptions,
): Output<X> {
  [, begin, end, strides, options] = safeArguments([x, begin, end, strides, options]);
  return runWith([x], function* (operations): Task<Held> {
    checkOptions(options, [...MASK_NAMES, "bounds", "fill"]);
    const tensor = operations.hold(contentOf(x));
    const { site, values } = yield* slicing(operations, [begin, end, strides], options);
    return yield* operations.read(site, tensor, values, { bounds: options?.bounds, fill: options?.fill });
  });
}

/** The gradient of `stridedSlice` on a tensor of `shape`. */
export function stridedSliceGrad<X extends Input>(
  shape: Beside<X>,
  begin: Beside<X>,
  end: Beside<X>,
  strides: Beside<X> | null | undefined,
  dy: X,
  options?: SliceMasks & { readonly bounds?: Bounds },
): Output<X> {
  [, shape, begin, end, strides] = safeArguments([dy, shape, begin, end, strides]);
  return runWith([dy], function* (operations): Task<Held> {
    checkOptions(options, [...MASK_NAMES, "bounds"]);
    const value = operations.hold(contentOf(dy));
    const gradient = operations.zeros(yield* shapeOf(operations, shape), value.dtype);
    const { site, values } = yield* slicing(operations, [begin, end, strides], options);
    const rule = "dy has the shape of the slice";
    yield* operations.update(site, gradient, values, { op: "set", value, options: { bounds: options?.bounds }, rule });
    return gradient;
  });
}

export function* shapeOf(operations: Operations, shape: unknown): Task<number[]> {
  return checkIntegers("a shape", yield* integersOf(operations, "shape", shape), 0);
}

/** A view of `size[k]` elements from `begin[k]` on each axis. A size of −1 runs to the end. */
export function slice<X extends Input>(x: X, begin: Beside<X>, size: Beside<X>): Output<X> {
  [, begin, size] = safeArguments([x, begin, size]);
  return runWith([x], function* (operations): Task<Held> {
    const tensor = operations.hold(contentOf(x));
    const { shape } = tensor;
    const firsts = checkIntegers("begin", yield* integersOf(operations, "begin", begin));
    const sizes = checkIntegers("size", yield* integersOf(operations, "size", size), -1);
    const given = `begin ${formatShape(firsts)} and size ${formatShape(sizes)} do not fit shape ${formatShape(shape)}`;
    if (firsts.length !== shape.length || sizes.length !== shape.length) {
      throw new IndexingError("value", `${given}: each has an entry for every axis`);
    }
    const starts = firsts.map((first, axis) => (first < 0 ? first + shape[axis] : first));
    const stops = sizes.map((length, axis) => (length < 0 ? shape[axis] : starts[axis] + length));
    const axis = shape.findIndex((length, k) => starts[k] < 0 || starts[k] > length || stops[k] > length);
    if (axis >= 0) throw new IndexingError("out-of-bounds", `${given}: the slice leaves axis ${axis}`);
    const { site, values } = yield* slicing(operations, [starts, stops]);
    return yield* operations.read(site, tensor, values);
  });
}
