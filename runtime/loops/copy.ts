/** Copies of views. */
import { DTYPES, type Storage } from "../dtypes.js";
import { sizeOf, type View } from "../layout.js";

/** Copies the elements of `view` in C order into `into`, from element `at` on. */
export function copyView(into: Storage, at: number, view: View): void {
  const { data, shape, strides } = view;
  const { lanes } = DTYPES[view.dtype];
  let next = at * lanes;
  const walk = (axis: number, position: number): void => {
    if (axis < shape.length) for (let i = 0; i < shape[axis]; i++) walk(axis + 1, position + i * strides[axis]);
    else for (let lane = 0; lane < lanes; lane++) (into as unknown[])[next++] = data[position * lanes + lane];
  };
  if (sizeOf(shape)) walk(0, view.offset);
}
