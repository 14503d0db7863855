/** Random jobs for the tuned routines, and the slow, obvious loops that say what they should give. */
import fc from "fast-check";
import { DTYPES, type DType, type TypedArray } from "../../../runtime/array/dtypes.js";
import { sizeOf, type View } from "../../../runtime/array/layout.js";
import type { Mask } from "../../../runtime/loops/types.js";

export const SEED = 20;

/** One dtype for each element width. */
export const anyWidth = fc.constantFrom<DType>("uint8", "int16", "float32", "float64", "int64", "complex128");

/** Lengths around those of a vector, a word of bits, and the tiles of each width. */
export const anyLength = fc.oneof(
  fc.integer({ min: 1, max: 600 }),
  fc
    .tuple(fc.constantFrom(32, 128, 192, 1024, 2048, 4096, 5461, 8192, 16384, 21845), fc.integer({ min: -2, max: 2 }))
    .map(([edge, by]) => edge + by),
);

/** One long axis among short ones. */
export const anyShape = fc
  .tuple(anyLength, fc.array(fc.integer({ min: 1, max: 4 }), { maxLength: 2 }), fc.nat(2))
  .map(([length, short, place]) => short.toSpliced(place, 0, length));

export interface Layout {
  shape: number[];
  strides: number[];
  offset: number;
  /** The elements of the storage, whose last one the layout reaches. */
  length: number;
}

/** A layout with steps, gaps, reversed and broadcast axes, maybe transposed. */
export function anyLayoutOf(shape: number[]): fc.Arbitrary<Layout> {
  const step = fc.constantFrom(1, 1, 1, 1, -1, 2, -2, 3, 0, 7);
  const axis = fc.record({ step, gap: fc.constantFrom(0, 0, 0, 1, 70), turn: fc.constantFrom(0, 0, 0, 1) });
  return fc.tuple(fc.tuple(...shape.map(() => axis)), fc.nat(5)).map(([axes, skipped]) => {
    const strides = shape.map(() => 0);
    let [pitch, offset, length] = [1, skipped, skipped + 1];
    for (const k of [...shape.keys()].reverse().sort((a, b) => axes[b].turn - axes[a].turn)) {
      strides[k] = axes[k].step * pitch;
      const extent = Math.abs(strides[k]) * (shape[k] - 1);
      if (strides[k] < 0) offset += extent;
      length += extent;
      pitch += extent + (extent < 20_000 && shape[k] > 4 ? axes[k].gap : 0);
    }
    return { shape, strides, offset, length };
  });
}

export const anyLayout = anyShape.chain(anyLayoutOf);

/** A seeded source of numbers in [0, 1). */
export function randomFrom(seed: number): () => number {
  let state = seed;
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

export function bytesOf({ buffer, byteOffset, byteLength }: TypedArray): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** Storage of random bits, which starts one element into its buffer. */
export function noise(dtype: DType, length: number): TypedArray {
  const { Storage, bytes, lanes } = DTYPES[dtype];
  const words = new Int32Array(Math.ceil(((length + 1) * bytes) / 4));
  const random = randomFrom(length);
  for (let i = 0; i < words.length; i++) words[i] = random() * 2 ** 32;
  return new Storage(words.buffer, bytes, length * lanes) as TypedArray;
}

/** Every sum of one entry from each list, the first list outermost. */
export function sums(offset: number, lists: readonly (readonly number[])[]): number[] {
  return lists.reduce<number[]>((outer, list) => outer.flatMap((a) => list.map((b) => a + b)), [offset]);
}

export function stepsOf(size: number, stride: number): number[] {
  return Array.from({ length: size }, (_, i) => i * stride);
}

export function positionsOf({ shape, strides, offset }: Omit<Layout, "length">): number[] {
  return sums(
    offset,
    shape.map((size, axis) => stepsOf(size, strides[axis])),
  );
}

/** A view of `layout` whose every stored element is `draw()`. */
export function viewOf(dtype: DType, layout: Layout, draw: () => number | bigint): View {
  const data = noise(dtype, layout.length);
  for (const position of positionsOf(layout)) (data as unknown as unknown[])[position] = draw();
  return { ...layout, data, dtype };
}

/** The bytes of the elements at `positions`. */
export function bytesAt(data: TypedArray, dtype: DType, positions: readonly number[]): Buffer {
  const width = DTYPES[dtype].bytes;
  const source = bytesOf(data);
  const bytes = Buffer.alloc(positions.length * width);
  for (let k = 0; k < bytes.length; k++) bytes[k] = source[positions[Math.floor(k / width)] * width + (k % width)];
  return bytes;
}

export function maskFrom(shape: number[], truths: readonly boolean[]): Mask {
  const bits = new Int32Array(Math.ceil(truths.length / 32));
  truths.forEach((truth, k) => (bits[k >> 5] |= Number(truth) << (k % 32)));
  return { shape, bits, count: truths.filter(Boolean).length };
}

export function anyTruthsOf(shape: number[]): fc.Arbitrary<boolean[]> {
  return fc.tuple(fc.nat(), fc.constantFrom(0.5, 0.5, 0, 0.01, 0.2, 0.99, 1)).map(([seed, density]) => {
    const random = randomFrom(seed);
    return Array.from({ length: sizeOf(shape) }, () => random() < density);
  });
}

export const anyMasked = anyLayout.chain((layout) => fc.tuple(fc.constant(layout), anyTruthsOf(layout.shape)));
