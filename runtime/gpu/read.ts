/** A read on a device: a view, or one dispatch after the masks. */
import { sizeOf } from "../layout.js";
import { fillOf } from "../output.js";
import { Strided } from "../strided.js";
import type { Task } from "../task.js";
import { arrayLike, BLOCK, bytesOf, denseLayout, type DeviceStrided } from "./array.js";
import { Block } from "./block.js";
import { Call, type DeviceOperand } from "./call.js";
import { checkThreads, dispatch } from "./dispatch.js";
import type { DeviceRead, Shader } from "./program.js";
import { runStages } from "./stages.js";

/** The result is of the source's class. */
export function* readOnDevice(
  program: DeviceRead,
  source: DeviceStrided,
  operands: readonly DeviceOperand[],
  fill?: unknown,
): Task<DeviceStrided> {
  const call = new Call(source, operands);
  try {
    const { device, scalars } = call;
    const { dtype, view } = program;
    yield* runStages(call, program);
    const shape = scalars.numbers(program.shape);
    if (view && (!view.inside || scalars.value(view.inside))) {
      const layout = { shape, strides: scalars.numbers(view.strides), offset: scalars.number(view.offset) };
      return arrayLike(source, (call.operand(-1) as DeviceStrided)[BLOCK], dtype, layout);
    }
    const [total, bytes] = [sizeOf(shape), bytesOf(dtype)];
    device.bufferSize(total * bytes);
    call.append(new Strided(fillOf(dtype, fill), dtype, []));
    const bound = call.bind(program.shader as Shader, call.inherited(true));
    // A thread writes a whole word, so that neighbours of a narrow dtype need no atomics.
    const threads = Math.ceil(checkThreads(total) * Math.min(1, bytes / 4));
    const block = new Block(device, device.allocate(total * bytes), true);
    try {
      dispatch(device, { ...bound, threads, started: call.checkThreads, extra: total, writes: [block.buffer] });
    } catch (error) {
      block.buffer.destroy();
      throw error;
    }
    [block.slots.failure, call.slot] = [call.slot, 0];
    return arrayLike(source, block, dtype, denseLayout(shape));
  } finally {
    call.end();
  }
}
