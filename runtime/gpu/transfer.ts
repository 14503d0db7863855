/** Moves bytes to, from and within a device. */
import type { TypedArray } from "../array/dtypes.js";
import { IndexingError } from "../errors/error.js";
import type { Inquiry, Region } from "./batch.js";
import type { Block } from "./block.js";
import type { Device } from "./device.js";
import { dispatch } from "./dispatch.js";
import { errorIn } from "./faults.js";
import { pooledSize } from "./pool.js";
import { forEachPoint } from "./prelude.js";
import { SLOT_BYTES } from "./slots.js";
import { COPY_DST, COPY_SRC, MAP_READ } from "./usage.js";

const COPY = `@group(0) @binding(2) var<storage, read_write> copied: array<u32>;
@group(0) @binding(3) var<storage, read> original: array<u32>;

${forEachPoint("main", "  let starts = vec4i(params[1]);", "    copied[starts.y + n] = original[starts.x + n];")}`;

/** The first `words` of a buffer. */
export function wordsOf(buffer: GPUBuffer, words: number): Region {
  return { buffer, start: 0, end: 4 * words };
}

/** Dawn takes no shared memory, and browsers no buffer that can be resized. */
function isPlain(buffer: ArrayBufferLike): boolean {
  return buffer instanceof ArrayBuffer && !(buffer as { resizable?: boolean }).resizable;
}

/** It happens at once, and so before any command that has not been submitted yet. */
export function upload(device: Device, buffer: GPUBuffer, at: number, data: TypedArray): void {
  const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  const whole = bytes.length - (bytes.length % 4);
  const plain = isPlain(data.buffer) ? bytes : bytes.slice();
  if (whole > 0) device.gpu.queue.writeBuffer(buffer, at, plain.buffer, plain.byteOffset, whole);
  if (whole === bytes.length) return;
  const tail = new Uint8Array(4);
  tail.set(bytes.subarray(whole));
  device.gpu.queue.writeBuffer(buffer, at + whole, tail);
}

/** A caller's buffer may allow nothing but shaders, so then a shader copies it. */
export function copyRegion(device: Device, from: Region, into: GPUBuffer, at: number): void {
  const { buffer, start, end } = from;
  if (end === start) return;
  if (buffer.usage & COPY_SRC) return device.add({ kind: "copy", from, into, at });
  dispatch(device, { code: COPY, end: (end - start) / 4, extra: [start / 4, at / 4], writes: [into], reads: [buffer] });
}

/** A buffer that the host can map, with a copy of the region at its start. */
function staged(device: Device, region: Region, bytes: number): GPUBuffer {
  const length = region.end - region.start;
  const staging = device.pool.take(pooledSize(bytes, device.maxBytes), MAP_READ | COPY_DST);
  if (region.buffer.usage & COPY_SRC) copyRegion(device, region, staging, 0);
  else {
    const copy = device.temporary(length);
    copyRegion(device, region, copy, 0);
    copyRegion(device, wordsOf(copy, length / 4), staging, 0);
    device.giveBack(copy);
  }
  return staging;
}

/** Copies a region to the host, once the batch is submitted. It rejects with the first fault in `slots`, if there is one. */
export function download(device: Device, region: Region, slots: readonly (Block | undefined)[]): Promise<ArrayBuffer> {
  if (device.batch.encoder) {
    const fix = "make the call outside record, once the encoder is submitted";
    throw new IndexingError(
      "unsupported",
      "this call reads from the device, which recorded work cannot",
      undefined,
      fix,
    );
  }
  const [used, length] = [slots.filter((slot) => !!slot), region.end - region.start];
  // After the slots comes a word that the host sets and the batch clears, which shows that it has run.
  const notes = used.length * SLOT_BYTES + 4;
  // The data may take up a whole buffer, so the notes go beside it only if there is room.
  const isApart = length + notes > device.maxBytes;
  const stagings = isApart
    ? [staged(device, region, length), staged(device, { ...region, end: region.start }, notes)]
    : [staged(device, region, length + notes)];
  const [last, notesAt] = [stagings[stagings.length - 1], isApart ? 0 : length];
  used.forEach(({ buffer }, k) => copyRegion(device, wordsOf(buffer, SLOT_BYTES / 4), last, notesAt + k * SLOT_BYTES));
  device.gpu.queue.writeBuffer(last, notesAt + notes - 4, Uint32Array.of(1));
  device.add({ kind: "clear", region: { buffer: last, start: notesAt + notes - 4, end: notesAt + notes } });

  const collect = async (inquire: Inquiry): Promise<ArrayBuffer> => {
    const mapping = Promise.all(stagings.map(async (staging) => staging.mapAsync(MAP_READ)));
    try {
      await device.queue.unlessLost(mapping, "the GPU device was lost");
    } catch {
      for (const staging of stagings) staging.destroy();
      throw await inquire();
    }
    const mapped = stagings.map((staging) => staging.getMappedRange());
    const words = new Uint32Array(mapped[mapped.length - 1].slice(notesAt, notesAt + notes));
    const bytes = mapped[0].slice(0, length);
    for (const staging of stagings) staging.unmap();
    for (const staging of stagings) device.pool.give(staging);
    if (words.at(-1) !== 0) throw await inquire();
    const error = used.map((_, k) => errorIn(words.subarray((k * SLOT_BYTES) / 4))).find(Boolean);
    if (error) throw error;
    return bytes;
  };
  const bytes = new Promise<ArrayBuffer>((resolve) =>
    device.batch.afterwards.push((inquire) => resolve(collect(inquire))),
  );
  // A task that fails before it waits for this has its own error.
  bytes.catch(() => undefined);
  return bytes;
}
