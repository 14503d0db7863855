/** The range check of index arrays. */
import type { View } from "../layout.js";

/** True only if every index is known to lie in `-size <= index < size`. */
export const allWithin: (indices: View, size: number) => boolean = () => false;
