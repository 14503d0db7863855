/** Runs a program as one call on a device. */
import { Strided } from "../array/strided.js";
import type { Operand } from "../call/operands.js";
import { wait, type Task } from "../call/task.js";
import { withLine } from "../errors/lines.js";
import { BLOCK, DeviceStrided } from "./array.js";
import { Call } from "./call.js";
import type { Device } from "./device.js";
import { isFoundByDevice } from "./faults.js";
import { Launcher, type MakeResult } from "./launcher.js";
import type { Placed } from "./program.js";
import { download, wordsOf } from "./transfer.js";

export type DeviceOperand = Operand<Strided | DeviceStrided>;

export interface DeviceWrite {
  readonly value: Strided | DeviceStrided;
  readonly deterministic?: boolean;
  readonly rule?: string;
}

/** Its last parameter is the launcher. Before that a read has `options`, and an update `value` and `rule`. */
export type DeviceKernel = (
  source: Placed | undefined,
  operands: readonly unknown[],
  ...rest: unknown[]
) => Task<unknown>;

/** The results fail if the call has. If there are none and no `read()` will tell of a fault, the call looks for one itself. */
function* finish({ call, results }: Launcher): Task<void> {
  const { device, failures } = call;
  for (const block of results) block.failure = failures.slot;
  if (results.size === 0 && failures.isUntold)
    yield* wait(download(device, wordsOf(device.cleanSlot, 0), [failures.slot]));
}

export function* runCall<Result>(
  device: Device,
  make: MakeResult,
  work: (launcher: Launcher) => Task<Result>,
  isDeterministic?: boolean,
): Task<Result> {
  const call = new Call(device);
  try {
    const launcher = new Launcher(call, make, isDeterministic);
    const result = yield* work(launcher);
    yield* finish(launcher);
    return result;
  } catch (error) {
    if (isFoundByDevice(error)) call.failures.withdrawNotices();
    throw error;
  } finally {
    call.end();
  }
}

/** The error of a program, with its line. One that the device has found has that of the program that caused it. */
export function placeInProgram(error: unknown, source: string): unknown {
  return isFoundByDevice(error) ? error : withLine(error, source);
}

/** What a program is given in the place of an operand. `given` is the value that the operand was made of. */
export function admitted({ call, copies }: Launcher, operand: unknown, given?: unknown): unknown {
  if (!(operand instanceof Strided || operand instanceof DeviceStrided)) return operand;
  const array = call.admit(operand as Strided | DeviceStrided);
  if (Array.isArray(given)) copies.add(array.data);
  return array;
}

export function readOnDevice(
  kernel: DeviceKernel,
  source: DeviceStrided,
  operands: readonly DeviceOperand[],
  make: MakeResult,
  options?: object,
): Task<DeviceStrided> {
  return runCall(source[BLOCK].device, make, (launcher) => {
    const [own, ...others] = [source, ...operands].map((operand) => admitted(launcher, operand));
    return kernel(own as Placed, others, options, launcher) as Task<DeviceStrided>;
  });
}

export function updateOnDevice(
  kernel: DeviceKernel,
  target: DeviceStrided,
  operands: readonly DeviceOperand[],
  { value, rule, deterministic }: DeviceWrite,
): Task<unknown> {
  const { device, isUnfinished } = target[BLOCK];
  const update = (launcher: Launcher): Task<unknown> => {
    const own = launcher.call.admit(target, !isUnfinished);
    const [held, ...others] = [value, ...operands].map((operand) => admitted(launcher, operand));
    return kernel(own, others, held, rule, launcher);
  };
  return runCall(device, () => target, update, deterministic);
}
