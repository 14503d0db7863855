/** From a lowered program to one for a device. */
import { withOffers } from "../../codegen/vector/offers.js";
import { launching, type DeviceProgram } from "../../codegen/wgsl/host.js";
import type { Program } from "../../ir/program.js";
import { optimize } from "../../passes/index.js";

/** The checks that are left to the host may use its vector routines. */
export function forDevice(lowered: Program): DeviceProgram {
  const program = launching(optimize(lowered, { isParallel: true }));
  return { ...withOffers(program), shaders: program.shaders };
}
