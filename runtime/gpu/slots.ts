/** Fault slots: small buffers in which shaders leave a fault. It stays on the device until something is read back anyway. */
import { Block } from "./block.js";
import type { Device } from "./device.js";
import { dispatch } from "./dispatch.js";
import { entryPoint, SLOT_WORDS } from "./prelude.js";

export const SLOT_BYTES = 4 * SLOT_WORDS;

/** A fault that is passed on counts as found before any dispatch of the call that gets it. */
const PASS_ON = `@group(0) @binding(2) var<storage, read> origin: array<u32>;

${entryPoint(
  "main",
  `  if (thread > 0 || origin[0] == 0 || hasFailed()) { return; }
  atomicStore(&faultSlot[0], 0xffffffff);
  for (var k = 1; k < ${SLOT_WORDS}; k++) { atomicStore(&faultSlot[k], origin[k]); }`,
)}`;

const WITHDRAW = `@group(0) @binding(2) var<storage, read> origin: array<u32>;

${entryPoint(
  "main",
  `  if (thread > 0) { return; }
  for (var k = 1; k < ${SLOT_WORDS}; k++) { if (atomicLoad(&faultSlot[k]) != origin[k]) { return; } }
  atomicStore(&faultSlot[0], 0);`,
)}`;

/** A slot with no fault, held once. */
export function takeSlot(device: Device): Block {
  const buffer = device.inbox(SLOT_BYTES);
  device.gpu.queue.writeBuffer(buffer, 0, new Uint32Array(SLOT_WORDS));
  return new Block(device, buffer, "pool").retain();
}

function between(code: string, origin: Block, slot: Block): void {
  dispatch(slot.device, { code, end: 1, slot: slot.buffer, writes: [], reads: [origin.buffer] });
}

/** Copies the fault of `origin` to `slot`, unless that has one already. */
export function passOn(origin: Block, slot: Block): void {
  between(PASS_ON, origin, slot);
}

/** Takes back the fault that `passOn` has copied. Any other fault stays. */
export function withdraw(origin: Block, slot: Block): void {
  between(WITHDRAW, origin, slot);
}
