/**
 * Finds where each array of a job lies in a workspace's memory. One that lies elsewhere is a guest: what the job touches
 * of it is copied to the free memory for this one job.
 */
import type { TypedArray } from "../../runtime/array/dtypes.js";
import { roundUp } from "../../runtime/array/layout.js";
import { BIT, type Access, type Job } from "../../runtime/stager/job.js";
import { mayRewrite } from "../../runtime/stager/launch.js";
import type { Machine } from "./machine.js";
import type { Plan } from "./plan.js";
import type { Space } from "./space.js";

/** A kernel may load this many bytes past an element, and compaction may store as many. */
export const OVERRUN = 16;

/** A kernel counts a mask's bits from address 0, in 32 bits. */
const MASKS_END = 2 ** 29;

/** Guests may have this many bytes for each that lies in place. Past that, the stager's tiles copy more cheaply. */
const GUEST_SHARE = 2;

/** The bytes from the first that an access touches to past the last, counted from the start of its storage. */
interface Extent {
  start: number;
  end: number;
}

interface Guest extends Extent {
  readonly data: TypedArray;
  /** Where the start of its storage would lie. */
  base: number;
}

export interface Placing {
  /** For each access, its position counted from address 0, and the addresses that it touches. */
  readonly offsets: readonly number[];
  readonly extents: readonly Extent[];
  /** Copies what the job has stored to a guest back to it. */
  readonly finish?: () => void;
}

/** `count` stands for the size of the axis that counts a mask's true elements. */
function extentOf(job: Job, { axes }: Plan, access: number, offset: number, count: number): Extent {
  let [low, high] = [offset, offset + 1];
  for (let axis = 0; axis < axes.length; axis++) {
    const reach = ((job.masked && axis === job.loops ? count : axes[axis].size) - 1) * axes[axis].strides[access];
    if (reach < 0) low += reach;
    else high += reach;
  }
  return { start: Math.floor(low * job.widths[access]), end: Math.ceil(high * job.widths[access]) };
}

function isInPlace(space: Space, data: TypedArray, width: number): boolean {
  if (!space.holds(data)) return false;
  return width === BIT ? data.byteOffset + data.byteLength < MASKS_END : data.byteOffset % width === 0;
}

function bytesOf({ buffer, byteOffset, byteLength }: TypedArray, { start, end }: Extent): Uint8Array {
  const from = Math.min(Math.max(start, 0), byteLength);
  return new Uint8Array(buffer, byteOffset + from, Math.max(Math.min(end, byteLength) - from, 0));
}

/** Whether the job stores to every byte of its first access's extent, and loads none of them. */
function fillsExtent(
  job: Job,
  { axes }: Plan,
  accesses: readonly Access[],
  { start, end }: Extent,
  count: number,
): boolean {
  const sizes = axes.map(({ size, strides }, axis) =>
    !strides[0] ? 1 : job.masked && axis === job.loops ? count : size,
  );
  const isLoaded = accesses.some(([data], access) => access > 0 && data === accesses[0][0]);
  return job.store === "set" && !isLoaded && sizes.reduce((bytes, size) => bytes * size, job.widths[0]) === end - start;
}

/** Gives each guest its `base`, or false if there is no room. */
function lodge(space: Space, guests: readonly Guest[], hasMask: boolean): boolean {
  const lengths = guests.map(({ start, end }) => roundUp(end - start + 64 + OVERRUN, 64));
  const total = lengths.reduce((sum, length) => sum + length, 1024);
  let address = space.borrow(total);
  if (address === undefined || (hasMask && address + total > MASKS_END)) return false;
  // A kernel may store a little past the tensor that lies just below, so the guests keep 64 bytes from it.
  address += 64;
  for (const [k, guest] of guests.entries()) {
    guest.base = address - 64 * Math.floor(guest.start / 64);
    address += lengths[k];
  }
  return true;
}

/** Nothing if the stager should do the job instead. `count` is the number of its mask's true elements. */
export function place(
  space: Space,
  job: Job,
  plan: Plan,
  accesses: readonly Access[],
  count: number,
): Placing | undefined {
  const [{ widths }, { buffer }] = [job, space.machine as Machine];
  const extents = accesses.map((access, k) => extentOf(job, plan, k, access[1], count));
  const guests: Guest[] = [];
  let [inPlace, perPoint] = [0, 0];
  const hosts = accesses.map(([data], k): Guest | undefined => {
    const { start, end } = extents[k];
    perPoint += widths[k];
    if (!data || !widths[k]) return undefined;
    if (isInPlace(space, data, widths[k])) return void (inPlace += end - start);
    const guest = guests.find((own) => own.data === data) ?? guests[guests.push({ data, start, end, base: 0 }) - 1];
    [guest.start, guest.end] = [Math.min(guest.start, start), Math.max(guest.end, end)];
    return guest;
  });

  const [target, stored] = [accesses[0][0] as TypedArray, { ...extents[0] }];
  const isFilled = !!hosts[0] && fillsExtent(job, plan, accesses, stored, count);
  // A store that is dropped may name a place outside its array, and writes back what it finds there.
  if (job.store && (stored.start < 0 || stored.end > target.byteLength)) return undefined;
  if (job.store && hosts[0] && !isFilled && !mayRewrite(target)) return undefined;
  const guestBytes = guests.reduce((sum, { start, end }) => sum + end - start, 0);
  if (guestBytes > GUEST_SHARE * Math.min(inPlace, (plan.work / job.weight) * perPoint)) return undefined;
  if (guests.length > 0 && !lodge(space, guests, plan.mask >= 0)) return undefined;

  const offsets = accesses.map(([data, offset], k) => {
    if (!data || !widths[k]) return offset;
    const base = hosts[k]?.base ?? data.byteOffset;
    extents[k].start += base;
    extents[k].end += base;
    return offset + base / widths[k];
  });
  // A branch that is not taken may load from outside an array, but that must not be outside the memory.
  if (extents.some(({ start, end }, k) => widths[k] && (start < 0 || end + OVERRUN > buffer.byteLength)))
    return undefined;
  const { end } = extents[0];
  const isOverrun = (own: Extent, k: number): boolean =>
    k > 0 && !!widths[k] && own.start < end + OVERRUN && own.end > end;
  if (plan.compacts && extents.some(isOverrun)) return undefined;

  for (const guest of guests) {
    if (guest === hosts[0] && isFilled) continue;
    const bytes = bytesOf(guest.data, guest);
    new Uint8Array(buffer, guest.base + Math.max(guest.start, 0), bytes.length).set(bytes);
  }
  if (!job.store || !hosts[0]) return { offsets, extents };
  const finish = (): void =>
    bytesOf(target, stored).set(new Uint8Array(buffer, extents[0].start, stored.end - stored.start));
  return { offsets, extents, finish };
}
