/** Modules compiled ahead of time, for any size but the image's three channels. */
import type { Strided } from "../../runtime/array/strided.js";
import { compileModule, type Types } from "../../src/aot/compile.js";
import type * as Api from "../../src/api/index.js";
import { built, urlOfBuilt } from "../built.js";
import type { Call } from "../sides/runner.js";
import type { Operands, Workload } from "../workloads.js";

const { tensor } = (await built("index")) as typeof Api;

type Module = (bindings: Operands, value?: unknown) => Strided;

function typeOf(name: string, operand: Api.Tensor | number): Types[string] {
  if (typeof operand === "number") return { dtype: "int32", shape: [] };
  return {
    dtype: operand.dtype,
    shape: operand.shape.map((size, axis) => (name === "img" && axis === 2 ? size : null)),
  };
}

export async function compiled({ numpy, write }: Workload, operands: Operands): Promise<Call> {
  const source = write?.selection ?? numpy.replace(/\.copy\(\)$/, "");
  const types = Object.fromEntries(Object.entries(operands).map(([name, operand]) => [name, typeOf(name, operand)]));
  const { code } = compileModule(source, types, { update: write && { op: write.op, inPlace: true } });
  const text = code.replace('"ndidx/runtime"', JSON.stringify(urlOfBuilt("runtime")));
  const { default: call } = (await import(`data:text/javascript,${encodeURIComponent(text)}`)) as { default: Module };
  if (write) {
    const value = typeof write.value === "number" ? write.value : operands[write.value];
    return { run: () => call(operands, value), read: (result: Strided) => tensor(result) };
  }
  // A module gives a view where it can, and `toTypedArray` is how its user copies one.
  const run = (): Api.TensorLike => {
    const result = call(operands);
    return { data: result.toTypedArray(), shape: result.shape };
  };
  return { run, read: (result: Api.TensorLike) => tensor(result) };
}
