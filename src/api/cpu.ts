/** The engine that runs an index on the CPU. */
import { allocateZeros } from "../../runtime/allocate.js";
import { toArray } from "../../runtime/convert.js";
import type { DType } from "../../runtime/dtypes.js";
import { recognize } from "../../runtime/foreign.js";
import type { ReadKernel, UpdateKernel } from "../../runtime/kernels.js";
import { sizeOf, type Layout } from "../../runtime/layout.js";
import type { UpdateOp } from "../../runtime/loops/types.js";
import { toOperand, type Operand } from "../../runtime/operands.js";
import { boundsOf, checkOptions, UPDATE_OPTIONS } from "../../runtime/options.js";
import { deliver, fillOf, READ_OPTIONS, type ReadOptions } from "../../runtime/output.js";
import { checkReach, copyOf, Strided } from "../../runtime/strided.js";
import { checkOp, toValue } from "../../runtime/values.js";
import { done, type Task } from "../../runtime/task.js";
import { programOf } from "../lower/lower.js";
import type { Engine, Held, Operations, Write } from "./engine.js";
import { makeRead, makeUpdate } from "./kernels.js";
import type { Job, Site } from "./site.js";

export type Host = Strided & Held;
type HostClass = new (...args: ConstructorParameters<typeof Strided<DType>>) => Host;

/** Turns the values of a call into operands, in place. */
function toOperands({ places }: Site, values: unknown[]): Operand[] {
  for (let slot = 0; slot < values.length; slot++) values[slot] = toOperand(values[slot], places[slot]);
  return values as Operand[];
}

/** A whole number needs none of `toValue`'s searches and checks, unless it is a divisor. */
function valueOf(op: UpdateOp, dtype: DType, value: unknown): Strided {
  if (!Number.isInteger(value) || op === "div") return toValue(op, dtype, recognize(value));
  return new Strided(fillOf(dtype, value), dtype, [], []);
}

export class Cpu implements Engine, Operations {
  readonly onDevice = false;
  readonly #Result: HostClass;
  readonly #read: Job<ReadKernel>;
  readonly #updates: Partial<Record<UpdateOp, Job<UpdateKernel>>> = {};

  /** Results are instances of `Result`. */
  constructor(Result: HostClass) {
    this.#Result = Result;
    this.#read = { compile: (plan): ReadKernel => makeRead(programOf(plan), Result as typeof Strided) };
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
    return new this.#Result(copyOf(array), array.dtype, array.shape.slice());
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
    const operands = toOperands(site, values);
    const result = site.kernel(this.#read, boundsOf(options), source, operands)(source, operands, options);
    return (options?.out === undefined ? result : deliver(result, options.out)) as Host;
  }

  read(site: Site, source: Host, values: readonly unknown[], options?: ReadOptions<Host>): Task<Host> {
    return done(this.readNow(site, source, values.slice(), options));
  }

  /** The warm path of a write in place. */
  updateNow(site: Site, target: Strided, values: readonly unknown[], { op, value, options, rule }: Write): void {
    checkOptions(options, UPDATE_OPTIONS);
    checkOp(op, target.dtype);
    checkReach(target);
    const job = (this.#updates[op] ??= {
      compile: (plan): UpdateKernel => makeUpdate(programOf(plan), op),
    });
    const operands = toOperands(site, values.slice());
    const kernel = site.kernel(job, boundsOf(options), target, operands);
    kernel(target, operands, valueOf(op, target.dtype, value), rule);
  }

  update(site: Site, target: Host, values: readonly unknown[], write: Write): Task<void> {
    return done(this.updateNow(site, target, values, write));
  }

  download(array: Host): Task<Strided> {
    return done(array);
  }
}
