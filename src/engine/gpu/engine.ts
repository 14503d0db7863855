/** The engine that runs an index on a WebGPU device, through generated WGSL. */
import type { Task } from "../../../runtime/call/task.js";
import type { Verdict } from "../../../runtime/gpu/batch.js";
import { firstError, throwFirst, type Device } from "../../../runtime/gpu/device.js";
import type { Engine, Operations } from "../engine.js";
import { Session, type DeviceClass } from "./session.js";

export class GpuEngine implements Engine {
  readonly onDevice = true;
  readonly #device: Device;
  readonly #Result: DeviceClass;

  /** Results are instances of `Result`. */
  constructor(device: Device, Result: DeviceClass) {
    this.#device = device;
    this.#Result = Result;
  }

  async run<Result>(task: (session: Session) => Task<Result>): Promise<Result> {
    const session = new Session(this.#device, this.#Result);
    function* whole(): Task<Result> {
      try {
        return session.finish(yield* task(session));
      } catch (error) {
        session.abandon();
        throw error;
      }
    }
    try {
      // An upload that failed is the cause of whatever the device says of the work on it.
      return await this.#device.run(whole()).finally(() => throwFirst([...session.verdicts]));
    } catch (error) {
      session.abandon();
      throw error;
    }
  }

  runNow<Result>(work: (operations: Operations) => Result): Result {
    const session = new Session(this.#device, this.#Result);
    const verdicts: Verdict[] = [];
    try {
      const result = this.#device.runNow(verdicts, () => session.finish(work(session)));
      for (const block of session.blocks) block.verdict ??= firstError([...session.verdicts, ...verdicts]);
      return result;
    } catch (error) {
      session.abandon();
      throw error;
    }
  }
}
