/** Plain loops over the coordinates of a shape. */
import type { Term } from "../../lower/term.js";
import { movingAxes } from "../axes.js";
import { coordinateName, scalarName } from "./terms.js";
import type { Writer } from "./writer.js";

/** The number of elements of a shape, as a name or a literal. */
export function countName(writer: Writer, shape: readonly Term[]): string {
  const sizes = movingAxes(shape).map((axis) => scalarName(writer, "size", shape[axis]));
  return writer.constant("total", sizes.join(" * ") || "1", 0);
}

export function forAxis(writer: Writer, axis: number, size: Term, body: () => void): void {
  const i = coordinateName(axis);
  writer.block(`for (let ${i} = 0; ${i} < ${scalarName(writer, "size", size)}; ${i}++)`, body, axis);
}

export function forAxes(writer: Writer, shape: readonly Term[], axes: readonly number[], body: () => void): void {
  if (axes.length === 0) body();
  else forAxis(writer, axes[0], shape[axes[0]], () => forAxes(writer, shape, axes.slice(1), body));
}

/** Every coordinate in C order. An empty inner axis keeps the outer loops from running for nothing. */
export function forShape(writer: Writer, shape: readonly Term[], body: () => void): void {
  const axes = movingAxes(shape);
  writer.when(axes.length > 1 ? [`${countName(writer, shape)} > 0`] : [], () => forAxes(writer, shape, axes, body));
}
