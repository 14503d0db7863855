/** Python's comparisons of the items of object arrays. */
import { isReal } from "../array/elements.js";
import { describeValue, IndexingError } from "../errors/error.js";

/**
 * −1, 0 or 1, and NaN for items that differ but have no order. Numbers, bigints and booleans count by their values, and
 * anything but them and strings is equal only to itself. If `needsOrder`, items of kinds that have none are an error.
 */
export function compareItems(x: unknown, y: unknown, needsOrder: unknown): number {
  if ((isReal(x) && isReal(y)) || (typeof x === "string" && typeof y === "string")) {
    return x < y ? -1 : x > y ? 1 : x >= y ? 0 : NaN;
  }
  if (!needsOrder) return x === y ? 0 : NaN;
  throw new IndexingError("value", `there is no order between ${describeValue(x)} and ${describeValue(y)}`);
}
