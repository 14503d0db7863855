/** Between ndidx's tensors and a peer's. None of this is timed. */
import type * as Api from "../../src/api/index.js";
import { built } from "../built.js";
import { namesOf, type Arrays, type Numbers, type Operands, type Workload } from "../workloads.js";

const { tensor, zeros } = (await built("index")) as typeof Api;

export type Converted<T> = Record<keyof Arrays, T> & Numbers;

export function convert<T>(operands: Operands, toPeer: (array: Api.Tensor) => T): Converted<T> {
  const entries = Object.entries(operands).map(([name, x]) => [name, typeof x === "number" ? x : toPeer(x)]);
  return Object.fromEntries(entries) as Converted<T>;
}

export function cast(array: Api.Tensor, dtype: Api.DType): Api.Tensor {
  return zeros(array.shape, dtype).at`[...]`.assign(array);
}

/** A peer's result in the root's dtype, which the peer may not have. */
export function fromPeer(data: unknown, shape: readonly number[], workload: Workload, operands: Operands): Api.Tensor {
  const root = operands[namesOf(workload)[0] as keyof Arrays];
  return cast(tensor({ data, shape } as Api.TensorLike), root.dtype);
}
