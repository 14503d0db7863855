/** Offers a job to the routine that a kernel would offer it to. */
import { sizeOf } from "../../../runtime/array/layout.js";
import { entryOf } from "../../../runtime/loops/axes.js";
import * as gathers from "../../../runtime/loops/gather.js";
import * as scatters from "../../../runtime/loops/scatter.js";

export function gather(into, source, offset, loops) {
  return into.length === 0 || gathers[`gather${entryOf(loops)}`](into, source, offset, loops);
}

export function scatter(op, target, offset, loops, value) {
  return sizeOf(value.shape) === 0 || scatters[`scatter${entryOf(loops, true)}`](op, target, offset, loops, value);
}
