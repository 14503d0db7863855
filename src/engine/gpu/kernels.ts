/** From a lowered program to one for a device. */
import { launching, type DeviceProgram } from "../../codegen/wgsl/host.js";
import type { Program } from "../../ir/program.js";
import { optimizeForDevice } from "../../passes/device.js";
import { noteScalars, storeScalars, type StoredScalars } from "../../passes/store-scalars.js";

/** `scalars` has those that earlier segments of the program have left on the device, and gets this one's. */
export function forDevice(lowered: Program, scalars: StoredScalars = new Map()): DeviceProgram {
  noteScalars(lowered.stages, scalars);
  return launching(optimizeForDevice(scalars.size > 0 ? storeScalars(lowered, scalars) : lowered));
}
