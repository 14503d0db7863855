/** numpy-ts. It has no `add.at`. Its arrays are in a WebAssembly heap, so each is freed as soon as it can be. */
import * as untyped from "numpy-ts";
import type { Tensor } from "../../src/api/index.js";
import type { Driver } from "../sides/runner.js";
import { convert, fromPeer, type Converted } from "./convert.js";

/** The package's own declarations do not resolve under NodeNext. These are the parts in use. */
interface NDArray {
  readonly data: Float32Array;
  readonly dtype: string;
  readonly shape: number[];
  readonly size: number;
  slice(...items: string[]): NDArray;
  copy(): NDArray;
  take(indices: number[], axis?: number): NDArray;
  bindex(mask: NDArray): NDArray;
  compress(mask: NDArray, axis: number): NDArray;
  greater(bound: number): NDArray;
  less(bound: number): NDArray;
  logical_and(other: NDArray): NDArray;
  add(other: NDArray): NDArray;
  dispose(): void;
}

const np = untyped as unknown as {
  zeros(shape: number[], dtype: string): NDArray;
  where(mask: NDArray, x: NDArray, y: NDArray): NDArray;
  bincount(at: NDArray, weights: NDArray, length: number): NDArray;
};

/** Marks an array to be freed when the next call starts. */
type Own = (array: NDArray) => NDArray;

const CALLS: Partial<Record<string, (arrays: Converted<NDArray>, own: Own, lists: Converted<number[]>) => NDArray>> = {
  crop: ({ a, k }, own) => own(own(a.slice(`${k}:${-k}`, `${k}:${-k}`)).copy()),
  "every second row and column": ({ a }, own) => own(own(a.slice("::2", "::2")).copy()),
  // `np.flip(img, 2)` gives a wrong result in 1.4.
  "RGB to BGR": ({ img }, own) => own(own(img.slice(":", ":", "::-1")).copy()),
  "one channel": ({ img }, own) => own(own(img.slice(":", ":", "2")).copy()),
  "rows by id": ({ table }, own, { ids }) => own(table.take(ids, 0)),
  "columns by id": ({ a }, own, { cols }) => own(a.take(cols, 1)),
  points: ({ a }, own, { r, c }) => own(a.take(r.map((row, i) => row * a.shape[1] + c[i]))),
  mask: ({ a, m }, own) => own(a.bindex(m)),
  condition: ({ a, x, y }, own) => own(a.bindex(own(own(a.greater(x)).logical_and(own(a.less(y)))))),
  chain: ({ a, keep }, own, { cols }) => own(own(own(a.take(cols, 1)).slice("::-1")).compress(keep, 0)),
  "zero through a mask": ({ a, m }, own) => own(np.where(m, own(np.zeros([1], a.dtype)), a)),
  histogram: ({ bins, at, w }, own) => own(bins.add(own(np.bincount(at, w, bins.size)))),
};

function toNumpyTs(array: Tensor): NDArray {
  const result = np.zeros([...array.shape], array.dtype);
  result.data.set(array.toTypedArray() as Float32Array);
  return result;
}

/** `take` wants its indices as a plain list. */
function toList(array: Tensor): number[] {
  return array.shape.length === 1 ? array.toArray<unknown[]>().map(Number) : [];
}

export const numpyTs: Driver = (workload, operands) => {
  const call = CALLS[workload.name];
  if (!call) return undefined;
  const [arrays, lists] = [convert(operands, toNumpyTs), convert(operands, toList)];
  const owned: NDArray[] = [];
  const own: Own = (array) => (owned.push(array), array);
  const free = (all: (NDArray | number)[]): void => all.forEach((each) => typeof each === "object" && each.dispose());
  return {
    run(): NDArray {
      free(owned.splice(0));
      return call(arrays, own, lists);
    },
    read: (result: NDArray): Tensor => fromPeer(result.data, result.shape, workload, operands),
    dispose: (): void => free([...owned, ...Object.values(arrays)]),
  };
};
