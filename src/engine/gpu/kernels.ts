/** From a lowered program to one for a device. */
import { launching, type DeviceProgram } from "../../codegen/wgsl/host.js";
import type { Program } from "../../ir/program.js";
import { optimize } from "../../passes/index.js";

export function forDevice(lowered: Program): DeviceProgram {
  return launching(optimize(lowered, { isParallel: true }));
}
