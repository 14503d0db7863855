import { zeros } from "../../src/api/index.js";

/** A tensor as a source of blocks. `reads` lists the blocks that were asked for. */
export function blocksOf(t, blockShape = t.shape.map((size) => Math.ceil(size / 3))) {
  const [whole, reads] = [t.copy(), []];
  const slices = (bounds) => `[${bounds.map(([start, stop]) => `${start}:${stop}, `).join("")}...]`;
  async function read(block) {
    reads.push(block.join());
    const part = whole.idx(slices(block.map((number, axis) => [number, number + 1].map((k) => k * blockShape[axis]))));
    const padded = zeros(blockShape, t.dtype);
    padded.at(slices(part.shape.map((size) => [0, size]))).assign(part);
    return padded.data;
  }
  const blockStrides = zeros(blockShape, "bool").strides;
  return { dtype: t.dtype, shape: t.shape, blockShape, blockStrides, concurrency: 2, read, reads };
}
