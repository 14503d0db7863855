/** A write on a device. Its checks run in a dispatch of their own, so a bad index leaves the target as it was. */
import { DTYPES } from "../dtypes.js";
import { sizeOf, type Layout } from "../layout.js";
import { Strided } from "../strided.js";
import type { Task } from "../task.js";
import { spreadStrides } from "../values.js";
import { arrayLike, BLOCK, DeviceStrided } from "./array.js";
import { Call, compact, type DeviceOperand } from "./call.js";
import { checkThreads, dispatch, type Dispatch } from "./dispatch.js";
import { keepLast, sortByPosition } from "./ordering.js";
import type { DeviceUpdate } from "./program.js";
import { runStages } from "./stages.js";

export interface DeviceWrite {
  /** On the host it has the target's dtype. */
  readonly value: Strided | DeviceStrided;
  readonly deterministic?: boolean;
  readonly rule?: string;
}

/** False only if no two elements share a position, as they may in a wrapped buffer. */
function mayOverlapItself({ shape, strides }: Layout): boolean {
  const axes = shape.flatMap((size, axis) => (size > 1 ? { size, stride: Math.abs(strides[axis]) } : []));
  let span = 0;
  for (const { size, stride } of axes.sort((a, b) => a.stride - b.stride)) {
    if (stride <= span) return true;
    span += (size - 1) * stride;
  }
  return false;
}

/** Whether threads may combine repeats with atomics, in whatever order they come. */
function isOrderFree({ op, dtype }: DeviceUpdate, { value, deterministic }: DeviceWrite): boolean {
  const { kind, bytes } = DTYPES[dtype];
  if (op === "set") return sizeOf(value.shape) === 1;
  if (bytes > 4 || op === "div") return false;
  return kind !== "float" || op === "min" || op === "max" || (op === "add" && dtype === "float32" && !deterministic);
}

/** Whether the value is the same along the axes that masks make, so that their sizes do not matter. */
function canFilter({ maskedAxes, shape }: DeviceUpdate, { value, rule }: DeviceWrite): boolean {
  if (!maskedAxes || (rule !== undefined && value.shape.length > 0)) return false;
  return maskedAxes.every((axis) => (value.shape[axis - shape.length + value.shape.length] ?? 1) === 1);
}

function appendValue(call: Call, shape: readonly number[], { value, rule }: DeviceWrite): void {
  const { dtype, offset } = value;
  const strides = spreadStrides(value, shape, rule);
  if (value instanceof Strided) return call.append(new Strided(value.data, dtype, shape, strides, offset));
  const spread = arrayLike(value, value[BLOCK], dtype, { shape, strides, offset });
  try {
    call.append(spread);
  } finally {
    spread.dispose();
  }
}

function runPasses(
  call: Call,
  { op, shader }: DeviceUpdate,
  common: Omit<Dispatch, "writes">,
  target: GPUBuffer,
  isOrdered: boolean,
): void {
  const { device } = call;
  const total = common.threads;
  const positions = call.temporary(isOrdered ? 4 * total : 0);
  const job = { ...common, writes: [target, positions, call.temporary(0)] };
  if (call.slot)
    dispatch(device, { ...job, entry: "check", threads: shader.mayFail ? total : 0, started: call.checkThreads });
  if (!isOrdered) return dispatch(device, { ...job, entry: "writeAll" });
  dispatch(device, { ...job, entry: "findPositions" });
  if (op === "set") {
    keepLast(call, positions, total);
    return dispatch(device, { ...job, entry: "writeFound" });
  }
  dispatch(device, {
    ...job,
    entry: "writeSorted",
    writes: [target, positions, sortByPosition(call, positions, total)],
  });
}

export function* updateOnDevice(
  program: DeviceUpdate,
  target: DeviceStrided,
  operands: readonly DeviceOperand[],
  given: DeviceWrite,
): Task<void> {
  const write = { ...given, value: compact(given.value) };
  const call = new Call(target, operands);
  try {
    const { device, scalars } = call;
    const { buffer, slots, isUnfinished } = target[BLOCK];
    call.isFiltered = canFilter(program, write);
    yield* runStages(call, program);
    const shape = scalars.numbers(program.shape);
    appendValue(call, shape, write);
    const total = checkThreads(sizeOf(shape));
    const bound = call.bind(program.shader, call.inherited(false), buffer);
    const targetSlot = call.slot && (slots[isUnfinished ? "failure" : "notice"] ||= device.ledger.take());

    const isOrdered = total > 1 && (program.mayRepeat || mayOverlapItself(target)) && !isOrderFree(program, write);
    device.together(() => runPasses(call, program, { ...bound, threads: total, targetSlot }, buffer, isOrdered));
  } finally {
    call.end();
  }
}
