/** scijs's ndarray, which has views, and ndarray-ops, which copies them. */
import ndarray, { type NdArray, type TypedArray } from "ndarray";
import ops from "ndarray-ops";
import type { Tensor } from "../../src/api/index.js";
import type { Driver } from "../sides/runner.js";
import { convert, fromPeer, type Converted } from "./convert.js";

const VIEWS: Partial<Record<string, (arrays: Converted<NdArray>) => NdArray>> = {
  crop: ({ a, k }) => a.hi(a.shape[0] - k, a.shape[1] - k).lo(k, k),
  "every second row and column": ({ a }) => a.step(2, 2),
  "RGB to BGR": ({ img }) => img.step(1, 1, -1),
  "one channel": ({ img }) => img.pick(null, null, 2),
};

export const scijs: Driver = (workload, operands) => {
  const viewOf = VIEWS[workload.name];
  if (!viewOf) return undefined;
  const arrays = convert<NdArray>(operands, ({ data, shape, strides, offset }) =>
    ndarray(data as TypedArray, [...shape], [...strides], offset),
  );
  return {
    run(): NdArray {
      const view = viewOf(arrays);
      const Storage = view.data.constructor as new (length: number) => TypedArray;
      const result = ndarray(new Storage(view.size), view.shape);
      ops.assign(result, view);
      return result;
    },
    read: ({ data, shape }: NdArray): Tensor => fromPeer(data, shape, workload, operands),
  };
};
