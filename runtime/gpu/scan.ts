/**
 * Running totals along an axis, in place. Going up, each level scans short runs of the last elements of the runs below it.
 * Going down, each element takes in the total of the runs before its own.
 */
import type { Device } from "./device.js";
import { dispatch } from "./dispatch.js";
import { forEachPoint } from "./prelude.js";

const RUN = 8;

/** A level has `count` elements in each line, `step` apart. Point `n` is number `k` of `perLine` in some line. */
const SETUP = `  let sizes = vec4i(params[1]);
  let length = sizes.x;
  let inner = sizes.y;
  let step = sizes.z;
  let perLine = sizes.w;
  let count = length / step;
  let distance = step * inner;`;

const LOCATE = `    let outer = n / inner;
    let line = outer / perLine;
    let k = outer - line * perLine;
    let first = (line * length + step - 1) * inner + n - outer * inner;`;

const PASSES = `${forEachPoint(
  "up",
  SETUP,
  `${LOCATE}
    var total = cellAt(first + ${RUN} * k * distance);
    for (var j = ${RUN} * k + 1; j < min(${RUN} * (k + 1), count); j++) {
      total = combined(total, cellAt(first + j * distance));
      store(first + j * distance, total);
    }`,
)}

${forEachPoint(
  "down",
  SETUP,
  `${LOCATE}
    let j = k + ${RUN};
    let at = first + j * distance;
    let place = j & ${RUN - 1};
    if (place != ${RUN - 1}) { store(at, combined(cellAt(at - (place + 1) * distance), cellAt(at))); }`,
)}`;

/**
 * The buffer holds `lines × length × inner` elements in C order. `cells` is the WGSL of `cellAt(at)`, `store(at, cell)` and
 * `combined(earlier, later)`, over binding 2.
 */
export function scan(
  device: Device,
  cells: string,
  buffer: GPUBuffer,
  [lines, length, inner]: readonly [number, number, number],
): void {
  const job = { code: `${cells}\n\n${PASSES}`, writes: [buffer] };
  const scanLevel = (step: number): void => {
    const count = Math.floor(length / step);
    if (count < 2) return;
    const run = (entry: string, perLine: number, rounds: number): void =>
      dispatch(device, { ...job, entry, rounds, end: lines * perLine * inner, extra: [length, inner, step, perLine] });
    run("up", Math.ceil(count / RUN), RUN);
    scanLevel(step * RUN);
    if (count > RUN) run("down", count - RUN, 1);
  };
  scanLevel(1);
}
