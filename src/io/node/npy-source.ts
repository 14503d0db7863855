/** An array in a `.npy` or `.safetensors` file as a source of blocks. A block is a stretch of the file, and neighbours are read together. */
import { setImmediate } from "node:timers/promises";
import { DTYPES, type Storage, type TypedArray } from "../../../runtime/array/dtypes.js";
import { sizeOf } from "../../../runtime/array/layout.js";
import { cutShort } from "../bytes.js";
import { toHostForm, widenBfloat16 } from "../npy/data.js";
import type { Header } from "../npy/header.js";
import type { BlockSource } from "../../codegen/paged/source.js";
import type { ReadAt } from "./input.js";

/** Smaller blocks would waste less of a scattered read, and cost a long one more. */
const BLOCK_BYTES = 1 << 14;

/** How many blocks are asked for together. */
const BATCH = 256;

/** Reading this much that nobody wants is quicker than another call. */
const MAX_GAP = 1 << 12;

/** Bytes of the elements. */
interface Stretch {
  readonly start: number;
  readonly end: number;
}

/** Whole inner axes while they fit, then a part of one. */
function blockShapeOf({ shape, strides, itemBytes }: Header): number[] {
  return shape.map((size, axis) => Math.max(1, Math.min(size, Math.floor(BLOCK_BYTES / itemBytes / strides[axis]))));
}

function merged(stretches: readonly Stretch[]): Stretch[][] {
  const lists: Stretch[][] = [];
  let end = -Infinity;
  for (const stretch of stretches.toSorted((a, b) => a.start - b.start)) {
    if (stretch.start > end + MAX_GAP) lists.push([]);
    lists[lists.length - 1].push(stretch);
    end = stretch.end;
  }
  return lists;
}

/** The file holds at least one element, and no strings. */
export function npySource(header: Header, readAt: ReadAt): BlockSource {
  const { dtype, shape, strides, itemBytes, dataStart } = header;
  const { Storage, lanes } = DTYPES[dtype];
  const blockShape = blockShapeOf(header);
  let waiting: Stretch[] = [];
  let batch: Promise<Map<Stretch, Storage>> | undefined;

  const readWaiting = async (): Promise<Map<Stretch, Storage>> => {
    await setImmediate();
    const lists = merged(waiting);
    [waiting, batch] = [[], undefined];
    const found = new Map<Stretch, Storage>();
    const readList = async (list: Stretch[]): Promise<void> => {
      const first = list[0].start;
      const bytes = new Uint8Array(list[list.length - 1].end - first);
      if ((await readAt(bytes, dataStart + first)) < bytes.length) throw cutShort();
      toHostForm(bytes, header);
      const all = header.isBfloat16
        ? widenBfloat16(new Uint16Array(bytes.buffer))
        : (new Storage(bytes.buffer) as TypedArray);
      const entryAt = (byte: number): number => ((byte - first) / itemBytes) * lanes;
      for (const own of list) found.set(own, all.subarray(entryAt(own.start), entryAt(own.end)));
    };
    await Promise.all(lists.map(readList));
    return found;
  };

  const read = async (block: number[]): Promise<Storage> => {
    const origin = block.map((number, axis) => number * blockShape[axis]);
    const start = origin.reduce((sum, at, axis) => sum + at * strides[axis], 0) * itemBytes;
    const size = sizeOf(origin.map((at, axis) => Math.min(blockShape[axis], shape[axis] - at)));
    const stretch = { start, end: start + size * itemBytes };
    waiting.push(stretch);
    return (await (batch ??= readWaiting())).get(stretch) as Storage;
  };
  return { dtype, shape, blockShape, blockStrides: strides, concurrency: BATCH, read };
}
