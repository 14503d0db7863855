/** TensorFlow's reads with index arrays and masks. */
import { checkOptions, type Bounds } from "../../runtime/call/options.js";
import { contentOf } from "../../runtime/array/wrap.js";
import { runWith, safeArguments } from "../api/arguments.js";
import type { Held, Operations } from "../engine/engine.js";
import type { Selected } from "../api/gradients.js";
import type { Beside, Input, Output } from "../api/types.js";
import { gathering, gatheringNd, masking } from "./selections.js";

export interface GatherOptions {
  readonly bounds?: Bounds;
  readonly fill?: unknown;
}

function read<Result>(
  [x, indices]: readonly unknown[],
  options: GatherOptions | undefined,
  own: readonly string[],
  select: (tensor: Held, indices: unknown, operations: Operations) => Selected,
): Result {
  [x, indices, options] = safeArguments([x, indices, options]);
  return runWith([x, indices], (operations) => {
    checkOptions(options, [...own, "bounds", "fill"]);
    const { site, tensor, values } = select(operations.hold(contentOf(x)), indices, operations);
    return operations.read(site, tensor, values, { bounds: options?.bounds, fill: options?.fill });
  });
}

/** The result has shape `x.shape[:axis] + indices.shape[batchDims:] + x.shape[axis+1:]`. `axis` defaults to `batchDims`. */
export function gather<X extends Input>(
  x: X,
  indices: Beside<X>,
  options?: GatherOptions & { readonly axis?: number; readonly batchDims?: number },
): Output<X> {
  return read([x, indices], options, ["axis", "batchDims"], (tensor, own) =>
    gathering(tensor, own, options?.axis ?? undefined, options?.batchDims),
  );
}

/** The last axis of `indices` holds coordinates into the axes of `x` that follow the batch axes. */
export function gatherNd<X extends Input>(
  x: X,
  indices: Beside<X>,
  options?: GatherOptions & { readonly batchDims?: number },
): Output<X> {
  return read([x, indices], options, ["batchDims"], (tensor, own, operations) =>
    gatheringNd(operations, tensor, own, options?.batchDims),
  );
}

/** The mask covers the axes from `axis` on, which become one. */
export function booleanMask<X extends Input>(
  x: X,
  mask: Beside<X>,
  options?: GatherOptions & { readonly axis?: number },
): Output<X> {
  return read([x, mask], options, ["axis"], (tensor, own) => masking(tensor, own, options?.axis ?? 0));
}
