/** A device as the target of a program. */
import { contentOf } from "../../../runtime/array/wrap.js";
import type { Task } from "../../../runtime/call/task.js";
import { DeviceStrided } from "../../../runtime/gpu/array.js";
import type { Launcher } from "../../../runtime/gpu/launcher.js";
import { admitted } from "../../../runtime/gpu/run.js";
import { interpret } from "../../codegen/interpreter/run.js";
import type { Context } from "../../lower/context.js";
import { noteScalars, type StoredScalars } from "../../passes/store-scalars.js";
import { boundOf } from "../bound.js";
import { Interruption, type Part, type Run, type ScriptSite, type Target } from "../script.js";
import type { Segment } from "../segments.js";
import { attempted, type Attempt } from "./refusals.js";
import type { OnDevice, Session } from "./session.js";

export interface DeviceCall {
  readonly session: Session;
  readonly launcher: Launcher;
}

/** Lowering cannot wait, so it is given up, and starts again with the answer. */
class Waiting extends Interruption {
  /** The rest of the step. */
  readonly rest: Task<unknown>;

  constructor(rest: Task<unknown>) {
    super();
    this.rest = rest;
  }
}

/** For each lowering, the scalars that are on the device after so many of its stages. */
const noted = new WeakMap<Context, { readonly scalars: StoredScalars; stages: number }>();

function scalarsBefore({ context, first }: Part): StoredScalars {
  const own = noted.get(context) ?? { scalars: new Map(), stages: 0 };
  noteScalars(context.stages.slice(own.stages, first), own.scalars);
  noted.set(context, Object.assign(own, { stages: first }));
  return own.scalars;
}

/** The rest of a task that has yielded `promise`. */
function* after(task: Task<unknown>, promise: Promise<unknown>): Task<unknown> {
  for (let step: IteratorResult<Promise<unknown>, unknown> = { value: promise }; ;) {
    if (step.done) return step.value;
    step = task.next(yield step.value);
  }
}

/** It is made out here, so that it keeps no lowering alive. The host's part of the program is interpreted. */
function running({ program, error }: Attempt, finish?: Segment["keep"]): Run<DeviceCall> {
  const kernel = interpret(program);
  function* whole(slots: unknown[], launcher: Launcher): Task<unknown> {
    const value = yield* kernel(undefined, slots, launcher);
    if (error) throw error();
    return finish ? finish(value, slots) : value;
  }
  return (slots, { launcher }) => {
    const task = whole(slots, launcher);
    const step = task.next();
    if (!step.done) throw new Waiting(after(task, step.value));
    return step.value;
  };
}

export const DEVICE: Target<DeviceCall> = {
  bind: (value, place, { session, launcher }) => {
    const content = contentOf(value);
    return admitted(
      launcher,
      content instanceof DeviceStrided ? session.use(content as OnDevice) : boundOf(value, place),
      value,
    );
  },
  compile: (program, part, finish) => running(attempted(program, part, scalarsBefore(part)), finish),
};

/** `slots` has the value of each operand, and is taken over. */
export function runProgram(session: Session, site: ScriptSite<DeviceCall>, slots: unknown[]): Task<unknown> {
  return session.call(function* (launcher) {
    const call = { session, launcher };
    for (let go = (): unknown => site.run(slots, call); ;) {
      try {
        return go();
      } catch (thrown) {
        if (!(thrown instanceof Waiting)) throw thrown;
        const answer = yield* thrown.rest;
        if (thrown.error) throw thrown.error as Error;
        if (thrown.isLast) return answer;
        go = (): unknown => site.resume(slots, call, [...thrown.answers, answer]);
      }
    }
  });
}
