/** What lets a call leave nothing but its result in a workspace's scope, so that a loop of calls does not fill it. */
import { outsideScopes, room } from "../../runtime/array/rooms.js";

/** Converts a call's arguments. That may run a user's getter, whose tensors must stay, so it allocates in no scope. */
export function converting<Result>(convert: () => Result): Result {
  return room ? outsideScopes(convert) : convert();
}

/** Runs a call, and then frees what it has allocated in the open scope, except for its result. */
export function releasing<Result>(call: () => Result): Result {
  if (!room) return call();
  let result: Result | undefined;
  room.keep();
  try {
    return (result = call());
  } finally {
    room.release(result);
  }
}
