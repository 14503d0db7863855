/** The work before a device's main shader. A check runs on the host if all that it looks at is there. */
import { IndexingError } from "../errors.js";
import { runCheck } from "../evaluate/checks.js";
import type { Formula } from "../evaluate/formula.js";
import { reach, sizeOf } from "../layout.js";
import { Strided } from "../strided.js";
import { wait, type Task } from "../task.js";
import { BLOCK, denseLayout, DeviceStrided, fetch } from "./array.js";
import type { Call } from "./call.js";
import { checkThreads } from "./dispatch.js";
import { evaluateMask } from "./masks.js";
import { FIRST_CHECK_ORDER } from "./prelude.js";
import type { DeviceCheck, DeviceProgram } from "./program.js";

/** Only bounds checks get here. Their details are the index, the axis, its size, and the coordinates. */
function deferCheck(call: Call, source: string, stage: number, { when, shape, details, span }: DeviceCheck): void {
  const { scalars, checks, device } = call;
  const sizes = scalars.numbers(shape);
  const count = scalars.value(when) ? checkThreads(sizeOf(sizes)) : 0;
  if (count === 0) return;
  const [axis, size] = scalars.numbers(details.slice(1, 3) as Formula[]);
  const order = [...checks.values()].reduce((sum, [earlier]) => sum + earlier, FIRST_CHECK_ORDER);
  if (order + count >= 2 ** 32)
    throw new IndexingError("limit", "the index arrays of one call on a device have 2^32 elements at most");
  checks.set(stage, [count, order, device.ledger.faultOf({ source, span, axis, size, shape: sizes })]);
}

/** The array's elements where the layout that the shaders know finds them. */
function* fetchInPlace(array: DeviceStrided): Task<Strided> {
  const { dtype, shape, strides, offset } = array;
  const length = sizeOf(shape) === 0 ? 0 : reach(array, 1) + 1;
  const prefix = new DeviceStrided(array[BLOCK], dtype, denseLayout([length]));
  const fetched = fetch(prefix, [array[BLOCK].slots.failure]);
  prefix.dispose();
  return new Strided((yield* wait(fetched)).data, dtype, shape, strides, offset);
}

export function* runStages(call: Call, { source, downloads, stages }: DeviceProgram): Task<void> {
  for (const slot of downloads) {
    const array = call.operand(slot);
    if (array instanceof DeviceStrided) call.known[slot] = yield* fetchInPlace(array);
  }
  for (const [index, stage] of stages.entries()) {
    if (stage.kind === "mask") yield* evaluateMask(call, stage);
    else if (stage.onDevice || stage.slots?.some((slot) => call.known[slot] instanceof DeviceStrided))
      deferCheck(call, source, index, stage);
    else runCheck(source, stage, call.scalars);
  }
}
