/** The counter behind `Variable.countUpTo`. */
import { integerRange, isInteger } from "../../runtime/array/dtypes.js";
import { describeValue, IndexingError } from "../../runtime/errors/error.js";
import { formatShape } from "../../runtime/array/layout.js";
import type { Task } from "../../runtime/call/task.js";
import type { Held, Operations } from "../engine/engine.js";
import { wholeSite } from "../engine/sites.js";

export function* countUpTo(operations: Operations, counter: Held, limit: unknown): Task<Held> {
  const { dtype, shape } = counter;
  if (!isInteger(dtype) || shape.length > 0) {
    throw new IndexingError("value", `countUpTo needs an integer scalar, not ${dtype}${formatShape(shape)}`);
  }
  if (typeof limit !== "bigint" && (typeof limit !== "number" || Math.floor(limit) !== limit)) {
    throw new IndexingError("value", `the limit of countUpTo is an integer, not ${describeValue(limit)}`);
  }
  const old = operations.copy(counter);
  const next = BigInt((yield* operations.download(old)).item() as number | bigint) + 1n;
  if (next > limit) throw new IndexingError("out-of-bounds", `the count has reached its limit of ${limit}`);
  if (next >= integerRange(dtype)[1])
    throw new IndexingError("out-of-bounds", `the count has reached the end of ${dtype}`);
  yield* operations.update(wholeSite(), counter, [], { op: "set", value: next });
  return old;
}
