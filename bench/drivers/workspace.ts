/** ndidx with its operands in a workspace, and each call in a scope. */
import type { Tensor } from "../../src/api/index.js";
import type * as Entry from "../../src/workspace/index.js";
import { built } from "../built.js";
import type { Job } from "../sides/protocol.js";
import type { Call, Driver } from "../sides/runner.js";
import type { Operands } from "../workloads.js";

const { workspace } = (await built("workspace")) as typeof Entry;

/** For what does not grow with the operands. */
const SPARE_BYTES = 2 ** 24;
const MOST_BYTES = 2 ** 31;

/** Room for the operands and the result, and for temporaries of three times their size. */
function bytesFor(operands: Operands, { resultBytes = 0 }: Job): number {
  const sizes = Object.values(operands).map((operand) =>
    typeof operand === "number" ? 0 : (operand.data as ArrayBufferView).byteLength,
  );
  return Math.min(MOST_BYTES, SPARE_BYTES + 4 * sizes.reduce((sum, size) => sum + size, resultBytes));
}

function copyInto(w: Entry.Workspace, operands: Operands, { transposed }: Job): Operands {
  const entries = Object.entries(operands).map(([name, operand]) => {
    if (typeof operand === "number") return [name, operand];
    return [name, transposed && name === "a" ? w.tensor(operand.transpose()).transpose() : w.tensor(operand)];
  });
  return Object.fromEntries(entries) as Operands;
}

/** If `isCopiedOut`, the scope returns each result, which copies it to ordinary memory. */
export function workspaceDriver(threads: number, isCopiedOut: boolean): Driver {
  // A full workspace only warns, and the times would then be those of ordinary memory.
  console.warn = (message: string): never => {
    throw new Error(message);
  };
  return async ({ ndidx: call }, operands, job): Promise<Call> => {
    const w = await workspace({ bytes: bytesFor(operands, job), threads });
    if (w.threads !== threads) throw new Error(`the workspace was asked for ${threads} threads, and has ${w.threads}`);
    const placed = copyInto(w, operands, job);
    const copyOut = (): Tensor => w.scope(() => call(placed));
    return {
      run: isCopiedOut ? copyOut : (): void => w.scope(() => void call(placed)),
      first: copyOut,
      // A write gives its root, which is still in the workspace, and `crypto.subtle` refuses shared storage.
      read: (result: Tensor): Tensor => result.copy(),
      dispose: (): void => w.dispose(),
    };
  };
}
