/**
 * What the runtime knows of workspaces. `ndidx/workspace` sets these variables, so a program that does not import it
 * carries none of its code.
 */
import type { Place } from "../errors/error.js";
import type { DType, Storage } from "./dtypes.js";

/** The part of a workspace that an open scope allocates from. */
export interface Room {
  /** `size` elements. Unless `isZeroed`, they have any content. */
  allocate(dtype: DType, size: number, isZeroed?: boolean): Storage;
  /** Says that all that has been allocated so far may be in a user's hands. */
  keep(): void;
  /** Ends a call: frees what was allocated since `keep`, as far as the call's result has no need of it. */
  release(result?: unknown): void;
}

/** The room of the innermost open scope. */
export let room: Room | undefined;

/** Runs `work` with its storage allocated in another room. */
export function inRoom<Result>(next: Room | undefined, work: () => Result): Result {
  const outer = room;
  room = next;
  try {
    return work();
  } finally {
    room = outer;
  }
}

/** Runs `work` with its storage allocated in ordinary memory. It is for what has to outlive a scope. */
export function outsideScopes<Result>(work: () => Result): Result {
  return inRoom(undefined, work);
}

/** Gives whether storage belongs to a workspace or to one of its scopes, and throws if that has ended. */
export let checkLent: ((data: Storage, place?: Place) => boolean) | undefined;

/** The value with a copy in place of each array of a workspace, for a call that reads it after it has returned. */
export let unlent: <Value>(value: Value) => Value = (value) => value;

export function watchStorage(check: typeof checkLent, copyOut: typeof unlent): void {
  checkLent = check;
  unlent = copyOut;
}
