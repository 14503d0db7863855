/** numpy-ts. It has no `add.at`. Its arrays are in a WebAssembly heap, so each is freed as soon as it can be. */
import * as np from "numpy-ts";
import type { Tensor } from "../../src/api/index.js";
import type { Driver } from "../sides/runner.js";
import { convert, fromPeer, type Converted } from "./convert.js";

type Array = np.NDArray;

/** Marks an array to be freed when the next call starts. */
type Own = (array: Array) => Array;

const CALLS: Partial<Record<string, (arrays: Converted<Array>, own: Own, lists: Converted<number[]>) => Array>> = {
  crop: ({ a, k }, own) => own(own(a.slice(`${k}:${-k}`, `${k}:${-k}`)).copy()),
  "every second row and column": ({ a }, own) => own(own(a.slice("::2", "::2")).copy()),
  "RGB to BGR": ({ img }, own) => own(np.flip(img, 2)),
  "one channel": ({ img }, own) => own(own(img.slice(":", ":", "2")).copy()),
  "rows by id": ({ table }, own, { ids }) => own(table.take(ids, 0)),
  "columns by id": ({ a }, own, { cols }) => own(a.take(cols, 1)),
  points: ({ a }, own, { r, c }) => own(a.take(r.map((row, i) => row * a.shape[1] + c[i]))),
  mask: ({ a, m }, own) => own(np.extract(m, a)),
  condition: ({ a, x, y }, own) => own(np.extract(own(own(a.greater(x)).logical_and(own(a.less(y)))), a)),
  chain: ({ a, keep }, own, { cols }) => own(own(own(a.take(cols, 1)).slice("::-1")).compress(keep, 0)),
  "zero through a mask": ({ a, m }, own) => (np.putmask(a, m, own(np.zeros([1], a.dtype as np.DType))), a),
  histogram: ({ bins, at, w }, own) => own(bins.add(own(np.bincount(at, w, bins.size)))),
};

function toNumpyTs(array: Tensor): Array {
  const result = np.zeros([...array.shape], array.dtype as np.DType);
  (result.data as Float32Array).set(array.toTypedArray() as Float32Array);
  return result;
}

/** `take` wants its indices as a plain list. */
function toList(array: Tensor): number[] {
  return array.shape.length === 1 ? (array.toArray() as unknown[]).map(Number) : [];
}

export const numpyTs: Driver = (workload, operands) => {
  const call = CALLS[workload.name];
  if (!call) return undefined;
  const [arrays, lists] = [convert(operands, toNumpyTs), convert(operands, toList)];
  const owned: Array[] = [];
  const own: Own = (array) => (owned.push(array), array);
  const free = (all: (Array | number)[]): void => all.forEach((each) => typeof each === "object" && each.dispose());
  return {
    run(): Array {
      free(owned.splice(0));
      return call(arrays, own, lists);
    },
    read: (result: Array): Tensor => fromPeer(result.data, result.shape, workload, operands),
    dispose: (): void => free([...owned, ...Object.values(arrays)]),
  };
};
