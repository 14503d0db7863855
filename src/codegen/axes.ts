/** Which axes of a shape have a coordinate. One that is known to have size 1 needs none. */
import type { Term } from "../lower/term.js";

export function movingAxes(shape: readonly Term[]): number[] {
  return shape.map((_, axis) => axis).filter((axis) => shape[axis].kind !== "constant" || shape[axis].value !== 1);
}
