/** A workspace as programs hold it. */
import type { DType, Storage } from "../../runtime/array/dtypes.js";
import { roundUp } from "../../runtime/array/layout.js";
import { inRoom, outsideScopes, watchStorage } from "../../runtime/array/rooms.js";
import type { TensorJson } from "../../runtime/array/strided.js";
import { checkOptions } from "../../runtime/call/options.js";
import { describeValue, IndexingError, type Place } from "../../runtime/errors/error.js";
import { launchFirstWith } from "../../runtime/stager/launch.js";
import { PAGE } from "../../runtime/stager/scratch.js";
import { tensor, zeros, type TensorOptions } from "../api/create.js";
import type { Tensor } from "../api/tensor.js";
import type { ContentOf, DTypeOf, NestedOf, TensorLike } from "../api/types.js";
import { offerAlso } from "../engine/offers.js";
import { MAX_PAGES } from "./code.js";
import { inLanes } from "./columns.js";
import { launchInPlace } from "./launch.js";
import { ownerOf } from "./lease.js";
import { startMachine } from "./machine.js";
import { inPieces } from "./pieces.js";
import { copiedOut, rescued } from "./returned.js";
import { Space } from "./space.js";

export interface WorkspaceOptions {
  /** How much its tensors and its open scopes can hold together. The default is 2^28. */
  readonly bytes?: number;
  /** How many threads share a large job, with the caller's. The default is 1. */
  readonly threads?: number;
}

const LIMITS = { bytes: MAX_PAGES * PAGE, threads: 256 };

function checkCount(name: keyof typeof LIMITS, value: unknown): number {
  if (typeof value !== "number" || !Number.isInteger(value) || value < 1) {
    const given = typeof value === "bigint" ? `${value}n` : describeValue(value);
    throw new IndexingError("value", `${name} is a whole number from 1 on, not ${given}`);
  }
  if (value > LIMITS[name])
    throw new IndexingError("limit", `a workspace has at most ${LIMITS[name]} ${name}, not ${value}`);
  return value;
}

function refusePromise(value: unknown): void {
  if (typeof (value as PromiseLike<unknown> | null | undefined)?.then !== "function") return;
  // The rest of an async function fails on the scope's tensors, which this error already explains.
  if (value instanceof Promise) value.catch(() => {});
  const summary = "a scope ends when its function returns, so that cannot return a promise";
  throw new IndexingError("value", summary, undefined, "await outside the scope, or return the promise in an array");
}

/** Memory in which kernels work with no copies, on one thread or on several. Make one with `workspace`. */
export class Workspace implements Disposable {
  readonly #space: Space;

  constructor(space: Space) {
    this.#space = space;
  }

  /** How many threads there really are, with the caller's. */
  get threads(): number {
    return this.#space.machine?.crew?.size ?? 1;
  }

  /** As `tensor()`, but the elements are always copied, in C order, into the workspace. */
  tensor<D extends DType>(values: unknown, options: TensorOptions & { readonly dtype: D }): Tensor<D>;
  tensor<V extends TensorLike | NestedOf<string> | TensorJson>(
    values: V,
    options?: { readonly shape?: readonly number[]; readonly dtype?: undefined },
  ): Tensor<DTypeOf<ContentOf<V>>>;
  tensor(values: TensorLike | NestedOf<string> | TensorJson, options?: TensorOptions): Tensor;
  tensor(values: unknown, options?: TensorOptions): Tensor {
    const given = outsideScopes(() => tensor(values as TensorLike, options));
    return this.#inside(() => given.copy());
  }

  /** As `zeros()`, in the workspace. */
  zeros<D extends DType = "float64">(shape: number | readonly number[], dtype?: D): Tensor<D> {
    return this.#inside(() => zeros(shape, dtype));
  }

  /**
   * Runs `fn` with all new storage in the workspace, and frees that afterwards. The tensors that `fn` returns, alone or
   * in arrays and plain objects, are copied out first.
   */
  scope<Result>(fn: () => Result): Result {
    const space = this.#space;
    space.check("the workspace");
    if (typeof fn !== "function") throw new IndexingError("value", `scope takes a function, not ${describeValue(fn)}`);
    const scope = space.open();
    try {
      const result = inRoom(scope, fn);
      refusePromise(result);
      return rescued(result, scope) as Result;
    } finally {
      space.close();
    }
  }

  /** Ends the workers and lets go of the memory. Its tensors cannot be used afterwards. */
  dispose(): void {
    this.#space.end("has been disposed");
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #inside<Result>(make: () => Result): Result {
    this.#space.check("the workspace");
    return inRoom(this.#space.lease, make);
  }
}

function checkStorage(data: Storage, place?: Place): boolean {
  const owner = ownerOf(data);
  owner?.check(place);
  return !!owner;
}

/** Makes a workspace, and starts its workers. */
export async function workspace(options?: WorkspaceOptions): Promise<Workspace> {
  checkOptions(options, ["bytes", "threads"]);
  const { bytes = 2 ** 28, threads = 1 } = options ?? {};
  const machine = await startMachine(roundUp(checkCount("bytes", bytes), 64), checkCount("threads", threads));
  watchStorage(checkStorage, copiedOut);
  launchFirstWith(launchInPlace);
  offerAlso(inPieces);
  offerAlso(inLanes);
  return new Workspace(new Space(machine, bytes));
}
