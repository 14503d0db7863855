/** The default export of a compiled update whose result depends on the dtype of its value. */
import type { DType } from "../array/dtypes.js";
import { contentOf, wrap } from "../array/wrap.js";

type Update<Result> = (bindings: unknown, value: unknown, options?: object) => Result;

/** Calls the first of `wide` that lists the value's dtype, and else `own`, which computes in the target's. */
export function byValueDType<Result>(
  own: Update<Result>,
  wide: readonly (readonly [readonly DType[], Update<Result>])[],
): Update<Result> {
  return (bindings, value, options) => {
    const dtype = (wrap(value) ?? (contentOf(value) as { dtype?: DType } | undefined))?.dtype;
    const [, update = own] = wide.find(([dtypes]) => dtypes.some((each) => each === dtype)) ?? [];
    return update(bindings, value, options);
  };
}
