/** The tuned path of a read. */
import type { Storage } from "../dtypes.js";
import type { View } from "../layout.js";
import type { Loop } from "./types.js";

/** Fills `into` with what `loops` visit in `source.data` from `offset`, or declines. */
export const gather: (into: Storage, source: View, offset: number, loops: readonly Loop[]) => boolean = () => false;
