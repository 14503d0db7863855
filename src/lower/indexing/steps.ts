/** Turns the steps of a plan into transforms, and adds the checks that each step needs. */
import type { Bounds } from "../../../runtime/call/options.js";
import { checkIndices, resolveIndex } from "./bounds.js";
import { broadcastAt, broadcastShapes } from "../expressions/broadcast.js";
import { allOf, constant, test, TRUE, ZERO } from "../../ir/build.js";
import { limitElements, refuseIf, type Context } from "../context.js";
import { nonzeroOf } from "./nonzero.js";
import type { BooleanMask, GatherNd, Step, Transpose } from "./plan.js";
import { sliceTransform } from "./slice-step.js";
import { storeIfLong } from "./stored.js";
import type { Term } from "../../ir/term.js";
import type { Location, Transform } from "./transform.js";
import type { ArrayValue } from "../value.js";

/** NumPy lets a mask's axis of size 0 stand on an axis of any size. */
function checkMaskSize(context: Context, mask: ArrayValue, maskSize: Term, axis: number, size: Term): void {
  if (maskSize === size) return;
  const fails = test(test(maskSize, "!=", size), "&", test(maskSize, "!=", ZERO));
  refuseIf(context, mask.node, fails, "maskShape", maskSize, constant(axis), size);
}

function transposeTransform(input: readonly Term[], { perm }: Transpose): Transform {
  return {
    shape: perm.map((axis) => input[axis]),
    locate: (coordinates) => ({ coordinates: input.map((_, axis) => coordinates[perm.indexOf(axis)]), inside: TRUE }),
  };
}

function maskTransform(context: Context, input: readonly Term[], { mask, axis, writtenAxis }: BooleanMask): Transform {
  mask.shape.forEach((size, k) => checkMaskSize(context, mask, size, writtenAxis + k, input[axis + k]));
  const picks = nonzeroOf(context, mask);
  return {
    shape: input.toSpliced(axis, picks.length, picks[0].shape[0]),
    locate: (coordinates) => ({
      coordinates: coordinates.toSpliced(axis, 1, ...picks.map((pick) => pick.at([coordinates[axis]])[0])),
      inside: TRUE,
    }),
  };
}

function gatherTransform(
  context: Context,
  input: readonly Term[],
  { indices }: GatherNd,
  bounds: Bounds,
  isNested: boolean,
): Transform {
  const arrays = indices.map(({ array }) => array);
  indices.forEach(
    ({ array, axis, maskSize }, k) => maskSize && checkMaskSize(context, array, maskSize, axis, input[k]),
  );
  const spans = arrays.map(({ node }) => node.span);
  const all = { ...arrays[0].node, span: [spans[0][0], spans[spans.length - 1][1]] as const };
  const shapes = arrays.map(({ shape }) => shape);
  const broadcast = broadcastShapes(context, all, shapes, "indexBroadcast");
  if (arrays.length > 1 && broadcast.length > 1) limitElements(context, all, broadcast);

  // Arrays that broadcast to size 0 select nothing, and go unchecked. One of rank 0 is checked like an integer.
  const selectsAny = allOf(broadcast.map((size) => test(size, ">", ZERO)));
  indices.forEach(({ array, axis, maskSize }, k) => {
    const when = arrays.length > 1 && array.shape.length > 0 ? selectsAny : TRUE;
    if (!maskSize) checkIndices(context, bounds, array, axis, input[k], when);
  });
  const kept = isNested ? arrays.map((array) => storeIfLong(context, array)) : arrays;
  return {
    shape: [...broadcast, ...input.slice(indices.length)],
    locate: (coordinates): Location => {
      const resolved = indices.map(({ maskSize }, k) => {
        const [index] = broadcastAt(kept[k], broadcast, coordinates);
        return maskSize ? { coordinate: index, inside: TRUE } : resolveIndex(bounds, index, input[k]);
      });
      return {
        coordinates: [...resolved.map(({ coordinate }) => coordinate), ...coordinates.slice(broadcast.length)],
        inside: allOf(resolved.map(({ inside }) => inside)),
      };
    },
  };
}

function transformOf(context: Context, input: readonly Term[], step: Step, bounds?: Bounds): Transform {
  switch (step.op) {
    case "StridedSlice":
      return sliceTransform(context, input, step, bounds ?? "raise");
    case "Transpose":
      return transposeTransform(input, step);
    case "GatherNd":
      return gatherTransform(context, input, step, bounds ?? "raise", !bounds);
    case "BooleanMask":
      return maskTransform(context, input, step);
  }
}

/** One transform for each step, the first on an array of shape `input`. A subscript inside an index has no `bounds`. */
export function transformsOf(
  context: Context,
  input: readonly Term[],
  steps: readonly Step[],
  bounds?: Bounds,
): Transform[] {
  const transforms: Transform[] = [];
  for (const step of steps) transforms.push(transformOf(context, transforms.at(-1)?.shape ?? input, step, bounds));
  return transforms;
}
