/** The dispatches of a write on a device. Its checks run in one of their own, so a bad index leaves the target as it was. */
import { DTYPES, type DType } from "../array/dtypes.js";
import type { Layout } from "../array/layout.js";
import type { Call } from "./call.js";
import { dispatch, type Dispatch } from "./dispatch.js";
import { keepLast, sortByPosition } from "./ordering.js";

/**
 * What the stores to one position ask of their order. The `last` one wins; or `any` order gives the same; or `roughly`
 * the same, but for the rounding; or they have to come in `strict` order.
 */
export type Order = "last" | "any" | "roughly" | "strict";

/** Of stores that combine by one operator in the buffer's own dtype, or without an operator, by anything else. */
export function orderOf(operator: string | undefined, dtype: DType): Order {
  const { kind, bytes } = DTYPES[dtype];
  // Atomics go no further than a word.
  if (bytes > 4 || !/^(?:[-+*&|]|min|max)$/.test(operator ?? "")) return "strict";
  if (kind !== "float" || operator === "min" || operator === "max") return "any";
  return operator === "+" && dtype === "float32" ? "roughly" : "strict";
}

/** False only if no two elements share a position, as they may in a wrapped buffer. */
export function mayOverlapItself({ shape, strides }: Layout): boolean {
  const axes = shape.flatMap((size, axis) => (size > 1 ? { size, stride: Math.abs(strides[axis]) } : []));
  let span = 0;
  for (const { size, stride } of axes.sort((a, b) => a.stride - b.stride)) {
    if (stride <= span) return true;
    span += (size - 1) * stride;
  }
  return false;
}

/** `mayFail` says that finding a position can report a fault too. */
export function runScatter(
  call: Call,
  common: Omit<Dispatch, "writes">,
  target: GPUBuffer,
  order: Order,
  mayFail: boolean,
): void {
  const { device } = call;
  const total = common.threads;
  const positions = call.temporary(order === "any" ? 0 : 4 * total);
  const job = { ...common, writes: [target, positions, call.temporary(0)] };
  if (call.slot) dispatch(device, { ...job, entry: "check", threads: mayFail ? total : 0, started: call.checkThreads });
  if (order === "any") return dispatch(device, { ...job, entry: "writeAll" });
  dispatch(device, { ...job, entry: "findPositions" });
  if (order === "last") {
    keepLast(call, positions, total);
    return dispatch(device, { ...job, entry: "writeFound" });
  }
  dispatch(device, {
    ...job,
    entry: "writeSorted",
    writes: [target, positions, sortByPosition(call, positions, total)],
  });
}
