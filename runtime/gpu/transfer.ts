/** Moves bytes to, from and within a device. */
import type { TypedArray } from "../array/dtypes.js";
import type { Device } from "./device.js";
import { dispatch } from "./dispatch.js";
import { SLOT_BYTES } from "./ledger.js";
import { entryPoint } from "./prelude.js";
import { COPY_DST, COPY_SRC, DATA, MAP_READ } from "./usage.js";

/** In bytes, which are multiples of 4. */
export interface Region {
  readonly buffer: GPUBuffer;
  readonly start: number;
  readonly end: number;
}

const COPY = `@group(0) @binding(2) var<storage, read_write> copied: array<u32>;
@group(0) @binding(3) var<storage, read> original: array<u32>;

${entryPoint("main", "  if (n < threadCount()) { copied[own(1) + u32(n)] = original[own(0) + u32(n)]; }")}`;

export function upload(device: Device, buffer: GPUBuffer, at: number, data: TypedArray): void {
  const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  const whole = bytes.length - (bytes.length % 4);
  // Dawn takes no shared memory.
  const plain = data.buffer instanceof ArrayBuffer ? bytes : bytes.slice();
  if (whole > 0) device.gpu.queue.writeBuffer(buffer, at, plain.buffer, plain.byteOffset, whole);
  if (whole === bytes.length) return;
  const tail = new Uint8Array(4);
  tail.set(bytes.subarray(whole));
  device.gpu.queue.writeBuffer(buffer, at + whole, tail);
}

/** A caller's buffer may allow nothing but shaders, so then a shader copies it. */
export function copyRegion(device: Device, { buffer, start, end }: Region, into: GPUBuffer, at: number): void {
  if (end === start) return;
  if (buffer.usage & COPY_SRC)
    return device.submit((encoder) => encoder.copyBufferToBuffer(buffer, start, into, at, end - start));
  dispatch(device, {
    code: COPY,
    threads: (end - start) / 4,
    params: [start / 4, at / 4],
    writes: [into],
    reads: [buffer],
  });
}

/** Queues a copy of a region to the host. It rejects with the first fault in the ledger's `slots`, if there is one. */
export function download(device: Device, region: Region, slots: readonly number[]): Promise<ArrayBuffer> {
  const { pool, ledger, maxBytes } = device;
  const [used, length] = [slots.filter(Boolean), region.end - region.start];
  if (!(region.buffer.usage & COPY_SRC)) {
    const copy = pool.take(length, DATA, maxBytes);
    copyRegion(device, region, copy, 0);
    const bytes = download(device, { buffer: copy, start: 0, end: length }, slots);
    pool.give(copy);
    return bytes;
  }
  const stage = (bytes: number): GPUBuffer => pool.take(bytes, MAP_READ | COPY_DST, maxBytes);
  // The data may take up a whole buffer, so the slots go beside it only if there is room.
  const size = length + used.length * SLOT_BYTES;
  const stagings = size <= maxBytes ? [stage(size)] : [stage(length), stage(size - length)];
  const [last, slotsAt] = stagings.length > 1 ? [stagings[1], 0] : [stagings[0], length];
  copyRegion(device, region, stagings[0], 0);
  used.forEach((slot, k) => {
    const start = slot * SLOT_BYTES;
    copyRegion(device, { buffer: ledger.buffer, start, end: start + SLOT_BYTES }, last, slotsAt + k * SLOT_BYTES);
  });
  const collect = (): ArrayBuffer => {
    const mapped = stagings.map((staging) => staging.getMappedRange());
    const wordsOf = (k: number): Uint32Array =>
      new Uint32Array(mapped[mapped.length - 1], slotsAt + k * SLOT_BYTES, SLOT_BYTES / 4);
    const error = used.map((_, k) => ledger.errorIn(wordsOf(k))).find(Boolean);
    const bytes = mapped[0].slice(0, length);
    for (const staging of stagings) staging.unmap();
    for (const staging of stagings) pool.give(staging);
    if (error) throw error;
    return bytes;
  };
  return device
    .unlessLost(Promise.all(stagings.map((staging) => staging.mapAsync(MAP_READ))))
    .then(collect, (error) => {
      for (const staging of stagings) staging.destroy();
      throw error;
    });
}
