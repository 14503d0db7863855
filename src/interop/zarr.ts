/** `ndidx/zarr`: any expression over a zarrita array, for any JavaScript host. */
import type { DType } from "../../runtime/dtypes.js";
import { describeValue, IndexingError } from "../../runtime/errors.js";
import { checkOptions } from "../../runtime/options.js";
import type { Tensor } from "../api/tensor.js";
import type { Bindings } from "../api/types.js";
import { readPaged, type PagedOptions } from "../io/paged/read.js";
import { zarrSource, type ZarrArray } from "./zarr-source.js";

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

/** Reads `source` from a Zarr array, and fetches only the chunks that it needs. The result is always a copy. */
export async function idx<A extends ZarrArray>(
  array: A,
  source: string,
  bindings?: Bindings,
  options?: ZarrOptions,
): Promise<Tensor<DTypeOfZarr<A["dtype"]>>> {
  checkOptions(options, ["bounds", "fill", ...RULES.map(([name]) => name)]);
  for (const [name, wanted, holds] of RULES) {
    const value = options?.[name];
    if (value === undefined || holds(value)) continue;
    throw new IndexingError("value", `${name} is ${wanted}, not ${describeValue(value)}`);
  }
  const result = await readPaged(zarrSource(array, options?.concurrency), source, bindings, options);
  return result as Tensor<DTypeOfZarr<A["dtype"]>>;
}
