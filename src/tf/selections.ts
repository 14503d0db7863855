/** What each of TensorFlow's ops selects, once its shapes are found right. Reads and writes share these. */
import { describeValue, IndexingError, type ErrorCode } from "../../runtime/errors/error.js";
import { formatShape, sameShape, sizeOf } from "../../runtime/array/layout.js";
import { Strided } from "../../runtime/array/strided.js";
import { toAxis, toIndexArray, toIndices } from "../api/arguments.js";
import type { Held, Operations } from "../engine/engine.js";
import type { Selected } from "../api/gradients.js";
import type { Shaped } from "../engine/site.js";
import { builtSite, gatherSite } from "../engine/sites.js";
import { booleanMaskRecipe, gatherNdRecipe } from "../lower/indexing/gathers.js";

/** An error in the shape of the indices. `rule` is the one that they break. */
function mismatch(indices: Shaped, tensor: Held, rule: string, code: ErrorCode = "too-many-indices"): IndexingError {
  const shapes = `indices of shape ${formatShape(indices.shape)} and a tensor of shape ${formatShape(tensor.shape)}`;
  return new IndexingError(code, `${shapes} do not go together: ${rule}`);
}

/** `batchDims` may be counted from the end of the indices' axes, and is at most `most`. */
function toBatchDims(given: number, indices: Shaped, tensor: Held, most: number, rule: string): number {
  if (!Number.isInteger(given))
    throw new IndexingError("value", `batchDims is an integer, not ${describeValue(given)}`);
  const count = given < 0 ? given + indices.shape.length : given;
  if (count < 0 || count > most) throw mismatch(indices, tensor, `batchDims is ${given}, but ${rule}`);
  if (sameShape(indices.shape.slice(0, count), tensor.shape.slice(0, count))) return count;
  throw mismatch(indices, tensor, `with batchDims ${count}, they agree on that many leading axes`, "broadcast");
}

export function gathering(tensor: Held, given: unknown, axisGiven?: number, batchDimsGiven: number = 0): Selected {
  const indices = toIndices(given);
  const most = Math.min(indices.shape.length, axisGiven === undefined ? Infinity : toAxis(axisGiven, tensor.shape));
  const batchDims = toBatchDims(
    batchDimsGiven,
    indices,
    tensor,
    most,
    "it is at most the axis, and the rank of the indices",
  );
  return { site: gatherSite(toAxis(axisGiven ?? batchDims, tensor.shape), batchDims), tensor, values: [indices] };
}

export function gatheringNd(
  operations: Operations,
  tensor: Held,
  given: unknown,
  batchDimsGiven: number = 0,
): Selected {
  const indices = toIndices(given);
  const { length: rank } = indices.shape;
  if (rank === 0) throw mismatch(indices, tensor, "the last axis of the indices holds coordinates");
  const batchDims = toBatchDims(batchDimsGiven, indices, tensor, rank - 1, "it is less than the rank of the indices");
  const depth = indices.shape[rank - 1];
  if (batchDims + depth > tensor.shape.length) {
    throw mismatch(indices, tensor, "batchDims + indices.shape[-1] is at most the tensor's rank");
  }
  if (depth > 0) {
    return {
      site: builtSite(`gatherNd ${depth} ${batchDims}`, () => gatherNdRecipe(depth, batchDims)),
      tensor,
      values: [indices],
    };
  }
  // A point with no coordinates is the whole tensor, which is row 0 of a new axis.
  const { shape, strides, offset } = tensor;
  const layout = { shape: shape.toSpliced(batchDims, 0, 1), strides: strides.toSpliced(batchDims, 0, 0), offset };
  const points = indices.shape.slice(0, -1);
  const zeros = new Strided(
    new Int32Array(1),
    "int32",
    points,
    points.map(() => 0),
  );
  return gathering(operations.view(tensor, layout), zeros, batchDims, batchDims);
}

export function masking(tensor: Held, given: unknown, axisGiven: number = 0): Selected {
  const found = toIndexArray(given);
  // An empty list does not tell its dtype.
  const mask =
    Array.isArray(given) && sizeOf(found.shape) === 0 ? new Strided(new Uint8Array(0), "bool", found.shape) : found;
  if (mask.dtype !== "bool") throw new IndexingError("index-type", `a mask has dtype bool, not ${mask.dtype}`);
  const axis = toAxis(axisGiven, tensor.shape);
  if (mask.shape.length === 0 || !sameShape(mask.shape, tensor.shape.slice(axis, axis + mask.shape.length))) {
    const shapes = `a mask of shape ${formatShape(mask.shape)} does not fit shape ${formatShape(tensor.shape)}`;
    throw new IndexingError("mask-shape", `${shapes}: it has the shape of one or more axes from axis ${axis} on`);
  }
  return { site: builtSite(`booleanMask ${axis}`, () => booleanMaskRecipe(axis)), tensor, values: [mask] };
}
