/** Runs a program where it was asked to run, on copies of its operands. */
import { copyOf, Strided } from "../../runtime/array/strided.js";
import { GpuTensor } from "../../src/api/gpu/tensor.js";
import { nd } from "../../src/api/nd.js";
import type { Bindings, ProgramOperand } from "../../src/api/types.js";
import { writesOf, type Write } from "../../src/inspect/writes.js";
import type { Script } from "../../src/parser/ast.js";
import type { Question } from "../messages.js";
import { device, placeOn } from "./device.js";

type Operands = Readonly<Record<string, unknown>>;

export interface Outcome {
  /** What `nd` gives. */
  readonly value: unknown;
  /** The operands that are arrays, afterwards. */
  readonly arrays: ReadonlyMap<string, Strided>;
  readonly writes: readonly Write[];
  readonly place: string;
}

function copyArrays<T>(operands: Operands, copy: (array: Strided) => T): Map<string, T> {
  return new Map(
    Object.entries(operands).flatMap(([name, value]) =>
      value instanceof Strided ? [[name, copy(value as Strided)]] : [],
    ),
  );
}

function duplicate(array: Strided): Strided {
  return new Strided(copyOf(array), array.dtype, array.shape);
}

function beside(operands: Operands, copies: ReadonlyMap<string, unknown>): Bindings<ProgramOperand> {
  return { ...operands, ...Object.fromEntries(copies) } as Bindings<ProgramOperand>;
}

/** The value with its tensors read back. They are added to `held`. */
async function readBack(value: unknown, held: Set<GpuTensor>): Promise<unknown> {
  if (value instanceof GpuTensor) {
    held.add(value as GpuTensor);
    return value.read();
  }
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return Promise.all(value.map((item) => readBack(item, held)));
  const items = (await readBack(Object.values(value), held)) as unknown[];
  return Object.fromEntries(Object.keys(value).map((key, k) => [key, items[k]]));
}

async function runOnDevice(source: string, operands: Operands): Promise<Omit<Outcome, "writes">> {
  const gpu = await device();
  const held = new Set<GpuTensor>();
  try {
    const uploaded = copyArrays(operands, (array) => {
      const own: GpuTensor = gpu.upload(array);
      held.add(own);
      return own;
    });
    const value = await readBack(await gpu.nd(source, beside(operands, uploaded)), held);
    const arrays = new Map<string, Strided>();
    for (const [name, own] of uploaded) arrays.set(name, await own.read());
    return { value, arrays, place: placeOn(gpu) };
  } finally {
    for (const own of held) own.dispose();
  }
}

function runOnCpu(source: string, operands: Operands): Omit<Outcome, "writes"> {
  const arrays = copyArrays(operands, duplicate);
  return { value: nd(source, beside(operands, arrays)), arrays, place: "Ran on the CPU" };
}

/** The cells that it writes are found by a second run, which is always on the CPU. */
export async function runProgram(script: Script, operands: Operands, where: Question["device"]): Promise<Outcome> {
  const ran = where === "WebGPU" ? await runOnDevice(script.source, operands) : runOnCpu(script.source, operands);
  return { ...ran, writes: writesOf(script, beside(operands, copyArrays(operands, duplicate))) };
}
