/** The dispatches of a kernel that stores to computed positions. None of them stores anything once the call has failed. */
import { DTYPES, type DType } from "../array/dtypes.js";
import { reach, sizeOf, type Layout } from "../array/layout.js";
import type { Bound } from "./bind.js";
import type { Call } from "./call.js";
import { checkPoints, dispatch, shareOut } from "./dispatch.js";
import { entryPoint } from "./prelude.js";
import type { Order, Placed, Scatter } from "./program.js";
import { storeInOrder, storeLast } from "./repeats.js";

/**
 * A thread whose compare-and-swap fails tries again, once for each other store to its word at most. So a dispatch of such
 * stores has at most this many for one word, and about so many threads that may go for it at the same time.
 */
const RIVALS = { stores: 2 ** 15, threads: 2 ** 10 };

function everyPoint(isWanted: boolean): string {
  return `fn isWanted(n: i32, at: i32) -> bool { return ${isWanted}; }

${entryPoint("main", "  if (points.x < points.y && !hasFailed()) { visit(points.x, points.y); }")}`;
}

/** What follows a scatter's code, where the order of its points does not matter. */
export const STORE_ALL = /* @__PURE__ */ everyPoint(true);

/** Of stores that combine by one operator in the buffer's own dtype, or without an operator, by anything else. */
export function orderOf(operator: string | undefined, dtype: DType): Order {
  const { kind, bytes } = DTYPES[dtype];
  // Atomics go no further than a word.
  if (bytes > 4 || !/^(?:[-+*&|^]|min|max)$/.test(operator ?? "")) return "strict";
  if (kind !== "float" || operator === "min" || operator === "max") return "any";
  return operator === "+" && dtype === "float32" ? "roughly" : "strict";
}

/** False only if no two elements share a position, as they may in a wrapped buffer. */
function mayOverlapItself({ shape, strides }: Layout): boolean {
  const axes = shape.flatMap((size, axis) => (size > 1 ? { size, stride: Math.abs(strides[axis]) } : []));
  let span = 0;
  for (const { size, stride } of axes.sort((a, b) => a.stride - b.stride)) {
    if (stride <= span) return true;
    span += (size - 1) * stride;
  }
  return false;
}

/** The points as `outer × rows × inner`. With one row, no position repeats. */
function rowsOf({ shape, rows, columns }: Scatter, target: Layout): [outer: number, rows: number, inner: number] {
  if (mayOverlapItself(target) || (columns && mayOverlapItself(columns))) return [1, sizeOf(shape), 1];
  return [sizeOf(shape.slice(0, rows[0])), sizeOf(shape.slice(...rows)), sizeOf(shape.slice(rows[1]))];
}

/** `layout` is that of the whole target, which lies in `buffer`. */
export function runScatter(
  call: Call,
  scatter: Scatter,
  bound: Bound,
  { buffer, layout }: { readonly buffer: GPUBuffer; readonly layout: Placed },
  isDeterministic: boolean = false,
): void {
  const { plain, atomic = plain, order, isUniform } = scatter;
  const total = checkPoints(sizeOf(scatter.shape));
  if (total === 0) return;
  const [outer, rows, inner] = rowsOf(scatter, layout);
  const job = { ...bound, code: `${bound.code}\n\n${plain}`, slot: call.failures.slot?.buffer };
  const inSlices = (code: string, slice: number, perThread?: number): void => {
    const writes = [buffer, undefined, undefined];
    for (let start = 0; start < total; start += slice)
      dispatch(call.device, { ...job, code, start, end: Math.min(start + slice, total), perThread, writes });
  };
  // Working out a position may fail, which has to be known before anything is stored.
  if (scatter.mayFail) inSlices(`${job.code}\n\n${everyPoint(false)}`, total);

  if (rows === 1 || order === "turns") return inSlices(`${job.code}\n\n${STORE_ALL}`, rows === 1 ? total : inner);
  if (order === "last" ? isUniform : order === "any" || (order === "roughly" && !isDeterministic)) {
    const code = `${bound.code}\n\n${atomic}\n\n${STORE_ALL}`;
    if (!code.includes("atomicCompareExchange")) return inSlices(code, total);
    const most = RIVALS.stores / Math.ceil(4 / DTYPES[layout.dtype].bytes);
    const share = shareOut(Math.min(most * inner, total), job.rounds, Math.min(most, rows) / RIVALS.threads);
    return inSlices(code, most * inner, share.perThread);
  }
  const low = reach(layout, -1);
  const store = order === "last" ? storeLast : storeInOrder;
  store(call, { ...job, target: buffer, outer, rows, inner, low, span: reach(layout, 1) + 1 - low });
}
