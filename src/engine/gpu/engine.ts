/** The engine that runs an index on a WebGPU device, through generated WGSL. */
import { firstError, throwFirst, type Device, type Verdict } from "../../../runtime/gpu/device.js";
import type { Task } from "../../../runtime/call/task.js";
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
      const result = yield* task(session);
      session.finish();
      return result;
    }
    let kept: Result | undefined;
    // An upload that failed is the cause of whatever the device says of the work on it.
    const blameUploads = (): Promise<void> => throwFirst([...session.verdicts]);
    try {
      const result = await this.#device.run(whole()).finally(blameUploads);
      return (kept = result);
    } finally {
      session.end(kept);
    }
  }

  runNow<Result>(work: (operations: Operations) => Result): Result {
    const session = new Session(this.#device, this.#Result);
    const verdicts: Verdict[] = [];
    let kept: Result | undefined;
    try {
      kept = this.#device.watch(verdicts, () => work(session));
      session.finish();
      return kept;
    } finally {
      for (const block of session.end(kept)) block.verdict ??= firstError([...session.verdicts, ...verdicts]);
    }
  }
}
