/** The engine that runs an index on the CPU. */
import { allocateZeros } from "../../runtime/array/allocate.js";
import { cast } from "../../runtime/array/cast.js";
import { toArray } from "../../runtime/array/convert.js";
import type { DType } from "../../runtime/array/dtypes.js";
import { recognize } from "../../runtime/array/foreign.js";
import type { ReadKernel, UpdateKernel, UpdateOp } from "../../runtime/call/kernels.js";
import { sizeOf, type Layout } from "../../runtime/array/layout.js";
import { toOperand, type Operand } from "../../runtime/call/operands.js";
import { boundsOf, checkOptions, UPDATE_OPTIONS } from "../../runtime/call/options.js";
import { deliver, fillOf, READ_OPTIONS, type ReadOptions } from "../../runtime/call/output.js";
import { checkReach, Strided } from "../../runtime/array/strided.js";
import { checkOp, toValue } from "../../runtime/call/values.js";
import { wrap } from "../../runtime/array/wrap.js";
import { done, type Task } from "../../runtime/call/task.js";
import { programOf } from "../lower/statements/programs.js";
import { castProgram } from "../lower/statements/read.js";
import { workingDType } from "../lower/statements/update.js";
import type { Engine, Held, Operations, Write } from "./engine.js";
import { converting, releasing } from "./in-scope.js";
import { cpuKernel } from "./kernels.js";
import type { Job, Site } from "./site.js";
import { copySite } from "./sites.js";

export type Host = Strided & Held;
type HostClass = new (...args: ConstructorParameters<typeof Strided<DType>>) => Host;

/** Turns the values of a call into operands, in place. */
function toOperands({ places }: Site, values: unknown[]): Operand[] {
  for (let slot = 0; slot < values.length; slot++) values[slot] = toOperand(values[slot], places[slot]);
  return values as Operand[];
}

/** The value of a write, in the dtype that the write computes in. A number or a list takes on the target's. */
export function hostValue(op: UpdateOp, target: DType, given: unknown): Strided {
  // A whole number needs none of `toValue`'s searches and checks, unless it is a divisor.
  if (Number.isInteger(given) && op !== "div") return new Strided(fillOf(target, given), target, [], []);
  const array = wrap(recognize(given));
  return toValue(op, array && array.dtype !== target ? workingDType(op, target, array.dtype) : target, array ?? given);
}

export class Cpu implements Engine, Operations {
  readonly onDevice = false;
  readonly #Result: HostClass;
  readonly #read: Job<ReadKernel>;
  /** By the op, and by the dtype of the value. */
  readonly #updates: Partial<Record<UpdateOp, Partial<Record<DType, Job<UpdateKernel>>>>> = {};
  readonly #casts: Partial<Record<DType, Job<ReadKernel>>> = {};

  /** Results are instances of `Result`. */
  constructor(Result: HostClass) {
    this.#Result = Result;
    this.#read = {
      compile: (plan, recipe): ReadKernel => cpuKernel(programOf(recipe, plan), Result as typeof Strided),
    };
  }

  run(task: (operations: Operations) => Task<unknown>): unknown {
    return task(this).next().value;
  }

  runNow<Result>(work: (operations: Operations) => Result): Result {
    return work(this);
  }

  hold(value: unknown, dtype?: DType): Host {
    const array = toArray(value, dtype);
    return array instanceof this.#Result ? array : this.view(array, array);
  }

  zeros(shape: readonly number[], dtype: DType): Host {
    return new this.#Result(allocateZeros(dtype, sizeOf(shape)), dtype, shape.slice());
  }

  copy(array: Host): Host {
    return this.readNow(copySite(), array, []);
  }

  /** A copy with another dtype. Objects are no numbers to a kernel, so they are converted as a list's items are. */
  cast(array: Host, dtype: DType): Host {
    if (dtype === array.dtype) return this.copy(array);
    if (dtype === "object" || array.dtype === "object") return this.hold(cast(array, dtype));
    checkReach(array);
    const job = (this.#casts[dtype] ??= {
      compile: (plan): ReadKernel => cpuKernel(castProgram(plan, dtype), this.#Result as typeof Strided),
    });
    return copySite().kernel(job, "raise", array, [])(array, []) as Host;
  }

  snapshot(array: Host): Host {
    return this.copy(array);
  }

  view(array: Strided | Held, { shape, strides, offset }: Layout): Host {
    return new this.#Result((array as Strided).data, array.dtype, shape, strides, offset);
  }

  /** The warm path of a read. It takes `values` over. */
  readNow(site: Site, source: Strided, values: unknown[], options?: ReadOptions): Host {
    checkOptions(options, READ_OPTIONS);
    checkReach(source);
    const operands = converting(() => toOperands(site, values));
    return releasing(() => {
      const own = site.kernel(this.#read, boundsOf(options), source, operands)(source, operands, options);
      return (options?.out === undefined ? own : deliver(own, options.out)) as Host;
    });
  }

  read(site: Site, source: Host, values: readonly unknown[], options?: ReadOptions<Host>): Task<Host> {
    return done(this.readNow(site, source, values.slice(), options));
  }

  /** The warm path of a write in place. */
  updateNow(site: Site, target: Strided, values: readonly unknown[], { op, value, options, rule }: Write): void {
    checkOptions(options, UPDATE_OPTIONS);
    checkOp(op, target.dtype);
    checkReach(target);
    const operands = converting(() => toOperands(site, values.slice()));
    const given = converting(() => hostValue(op, target.dtype, value));
    const { dtype } = given;
    const job = ((this.#updates[op] ??= {})[dtype] ??= {
      compile: (plan, recipe): UpdateKernel => cpuKernel(programOf(recipe, plan, { op, value: dtype }), Strided),
    });
    releasing(() => void site.kernel(job, boundsOf(options), target, operands)(target, operands, given, rule));
  }

  update(site: Site, target: Host, values: readonly unknown[], write: Write): Task<void> {
    return done(this.updateNow(site, target, values, write));
  }

  download(array: Host): Task<Strided> {
    return done(array);
  }
}
