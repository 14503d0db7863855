/** `ndidx/zarr`: any expression over a Zarr array, for any JavaScript host. */
import type { DType } from "../../runtime/array/dtypes.js";
import { describeValue, IndexingError } from "../../runtime/errors/error.js";
import { checkOptions } from "../../runtime/call/options.js";
import { outsideScopes, unlent } from "../../runtime/array/rooms.js";
import { SITES } from "../engine/sites.js";
import { warnOfSlips } from "../api/slips.js";
import type { Tensor } from "../api/tensor.js";
import type { Bindings } from "../api/types.js";
import { readPaged, type PagedOptions } from "../io/paged/read.js";
import type { ZarrLocation, ZarrStore } from "../io/zarr/store.js";
import type { ZarrArray } from "./zarr-chunks.js";
import { sourceOf } from "./zarr-source.js";

export interface ZarrOptions extends PagedOptions {
  /** How many chunks may be on their way at once. The default is 8. */
  readonly concurrency?: number;
}

type DTypeOfZarr<Name> = Name extends DType ? Name : string extends Name ? DType : "object";

const RULES = [
  ["signal", "an AbortSignal", (value: unknown): boolean => !!(value as Partial<AbortSignal> | null)?.throwIfAborted],
  ["onProgress", "a function", (value: unknown): boolean => typeof value === "function"],
  [
    "concurrency",
    "a whole number from 1 on",
    (value: unknown): boolean => Number.isInteger(value) && Number(value) > 0,
  ],
] as const;

type DTypeIn<A> = A extends ZarrArray ? DTypeOfZarr<A["dtype"]> : DType;

/** Rejects at an abort, even if the work waits for a store that ignores its signal. */
function unlessAborted<T>(work: () => Promise<T>, signal?: AbortSignal): Promise<T> {
  signal?.throwIfAborted();
  let onAbort = (): void => {};
  return new Promise<T>((resolve, reject) => {
    onAbort = (): void => reject(signal?.reason as Error);
    signal?.addEventListener("abort", onAbort);
    work().then(resolve, reject);
  }).finally(() => signal?.removeEventListener("abort", onAbort));
}

/**
 * Reads `source` from a Zarr array, and fetches only the chunks that it needs. The result is always a copy.
 * `array` is an array of zarrita's, a store that has one at its root, or the location of one.
 */
export async function idx<A extends ZarrArray | ZarrLocation | ZarrStore>(
  array: A,
  source: string,
  bindings?: Bindings,
  options?: ZarrOptions,
): Promise<Tensor<DTypeIn<A>>> {
  checkOptions(options, ["bounds", "fill", ...RULES.map(([name]) => name)]);
  for (const [name, wanted, holds] of RULES) {
    const value = options?.[name];
    if (value === undefined || holds(value)) continue;
    throw new IndexingError("value", `${name} is ${wanted}, not ${describeValue(value)}`);
  }
  const kept = unlent({ bindings, options });
  const blocks = await unlessAborted(() => outsideScopes(() => sourceOf(array, options)), options?.signal);
  warnOfSlips(SITES.numpy.ofText(source).recipe, array, kept.bindings);
  const result = await readPaged(blocks, source, kept.bindings, kept.options);
  return result as Tensor<DTypeIn<A>>;
}
