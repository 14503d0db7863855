/** Copies of views. */
import { DTYPES, type Storage, type TypedArray } from "../array/dtypes.js";
import { sizeOf, type View } from "../array/layout.js";
import { MAX_TARGET_BYTES, targetOf } from "./load.js";
import { move } from "./move.js";
import { nestOf, stridedAxes, walk } from "./nest.js";

/** Fewer elements are copied before a nest is set up. */
const MIN_TUNED = 48;

/** Copies the elements of `view` in C order into `into`, a storage of the same dtype. */
export function copyView(into: Storage, view: View): void {
  const { data, dtype } = view;
  const { lanes } = DTYPES[dtype];
  const size = sizeOf(view.shape);
  if (size === 0) return;
  if (size >= MIN_TUNED && dtype !== "object" && (into as TypedArray).byteLength <= MAX_TARGET_BYTES) {
    return move(targetOf(into as TypedArray), 0, nestOf(view));
  }
  let next = 0;
  walk(stridedAxes(view.shape, view.strides, lanes), view.offset * lanes, (position) => {
    for (let lane = 0; lane < lanes; lane++) (into as unknown[])[next++] = data[position + lane];
  });
}
