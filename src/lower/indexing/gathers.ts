/** Plans that are built from steps, with no expression: the gather family, and `takeAlongAxis`. */
import { constant, ONE } from "../../ir/build.js";
import { evaluate } from "../expressions/evaluate.js";
import type { Indices, Step } from "./plan.js";
import type { Recipe } from "../recipe.js";
import { toArray } from "../expressions/sequences.js";
import { moveAxes, range } from "./subscript.js";
import type { Term } from "../../ir/term.js";
import { arrayValue, type ArrayValue } from "../value.js";

type Build = (shape: readonly Term[], operands: readonly ArrayValue[]) => Step[];

/** A recipe of one link over operands of the given names. */
export function builtRecipe(names: readonly string[], build: Build, gives: "view" | "copy" = "copy"): Recipe {
  const operands = names.map((name) => ({ kind: "name", name, span: [0, 0] }) as const);
  const link: Recipe["chain"][number] = (context, shape) => {
    const values = operands.map((node) => toArray(context, evaluate(context, node)));
    return { items: [], steps: build(shape, values), gives };
  };
  return { source: "", operands, chain: [link] };
}

/** `arange(size)` along `axis` of an array shaped to broadcast against `beside`. */
function everyIndex(beside: ArrayValue, axis: number, size: Term): Indices {
  const shape = beside.shape.map((_, k) => (k === axis ? size : ONE));
  return { array: arrayValue(beside.node, "array", "int64", shape, (at) => [at[axis]]), axis };
}

function batchIndices(indices: ArrayValue, batchDims: number): Indices[] {
  return range(batchDims).map((axis) => everyIndex(indices, axis, indices.shape[axis]));
}

export function gatherRecipe(axis: number, batchDims: number): Recipe {
  return builtRecipe(["indices"], ({ length: rank }, [array]) => {
    const gathered = array.shape.length - batchDims;
    return [
      ...moveAxes(rank, [axis], batchDims),
      { op: "GatherNd", indices: [...batchIndices(array, batchDims), { array, axis }] },
      ...moveAxes(rank - 1 + gathered, range(gathered, batchDims), axis),
    ];
  });
}

/** The last axis of the indices has `depth` coordinates, and at least one. */
export function gatherNdRecipe(depth: number, batchDims: number): Recipe {
  return builtRecipe(["indices"], (_, [points]) => {
    const shape = points.shape.slice(0, -1);
    const column = (k: number): ArrayValue =>
      arrayValue(points.node, "array", points.dtype, shape, (at) => points.at([...at, constant(k)]));
    const indices = range(depth).map((k) => ({ array: column(k), axis: batchDims + k }));
    return [{ op: "GatherNd", indices: [...batchIndices(indices[0].array, batchDims), ...indices] }];
  });
}

export function booleanMaskRecipe(axis: number): Recipe {
  return builtRecipe(["mask"], (_, [mask]) => [{ op: "BooleanMask", mask, axis, writtenAxis: axis }]);
}

export function alongAxisRecipe(axis: number): Recipe {
  return builtRecipe(["indices"], (shape, [array]) => [
    { op: "GatherNd", indices: shape.map((size, k) => (k === axis ? { array, axis } : everyIndex(array, k, size))) },
  ]);
}
