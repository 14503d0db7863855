/** Row-major arithmetic on shapes, written for clarity and not for speed. */

export type Shape = readonly number[];

/** An array whose values are listed in C order. */
export interface Grid<T> {
  readonly shape: Shape;
  readonly values: readonly T[];
}

export function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, n) => total + n, 0);
}

export function product(numbers: readonly number[]): number {
  return numbers.reduce((total, n) => total * n, 1);
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, i) => i);
}

/** The coordinates of the element that comes `position`th in C order. */
export function unravel(position: number, shape: Shape): number[] {
  const coordinates = shape.map(() => 0);
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    coordinates[axis] = position % shape[axis];
    position = Math.floor(position / shape[axis]);
  }
  return coordinates;
}

export function ravel(coordinates: readonly number[], shape: Shape): number {
  return shape.reduce((position, size, axis) => position * size + coordinates[axis], 0);
}

/** The shape that all of `shapes` broadcast to, if there is one. */
export function broadcastShapes(shapes: readonly Shape[]): number[] | undefined {
  const rank = Math.max(0, ...shapes.map((shape) => shape.length));
  const sizes = range(rank).map((axis) => {
    const column = shapes.map((shape) => shape.at(axis - rank) ?? 1);
    return [...new Set(column.filter((size) => size !== 1))];
  });
  return sizes.every((distinct) => distinct.length <= 1) ? sizes.map(([size = 1]) => size) : undefined;
}

/** The value at `coordinates` of the shape that `grid` is broadcast to. */
export function broadcastAt<T>({ shape, values }: Grid<T>, coordinates: readonly number[]): T {
  const own = shape.map((size, axis) => (size === 1 ? 0 : coordinates[coordinates.length - shape.length + axis]));
  return values[ravel(own, shape)];
}

/** A grid as nested arrays. */
export function nest<T>({ shape, values }: Grid<T>): unknown {
  if (shape.length === 0) return values[0];
  const size = product(shape.slice(1));
  return range(shape[0]).map((i) => nest({ shape: shape.slice(1), values: values.slice(i * size, (i + 1) * size) }));
}
