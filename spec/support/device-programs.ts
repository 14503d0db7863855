/** Runs programs on the device with values that a spec has on the host. */
import { GpuTensor } from "../../src/api/gpu/index.js";
import { Tensor } from "../../src/api/index.js";
import { gpu } from "./gpu.js";

const isPlain = (value) => Array.isArray(value) || (!!value && Object.getPrototypeOf(value) === Object.prototype);

/** The value with each tensor uploaded, however deep it lies. */
export function toDevice(value) {
  if (value instanceof Tensor) return gpu.upload(value);
  if (!isPlain(value)) return value;
  const entries = Object.entries(value).map(([key, item]) => [key, toDevice(item)]);
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

/** The value with each tensor on the device read back, and disposed of. */
export async function toHost(value) {
  if (value instanceof GpuTensor) return value.read().finally(() => value.dispose());
  if (!isPlain(value)) return value;
  const entries = [];
  for (const [key, item] of Object.entries(value)) entries.push([key, await toHost(item)]);
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

/** What a program gives or throws, also in a later `read()`, and its bindings afterwards. */
export async function runOnDevice(source, bindings) {
  const given = toDevice(bindings);
  const [result] = await Promise.allSettled([gpu.nd(source, given).then(toHost)]);
  let outcome = result.status === "fulfilled" ? { value: result.value } : { error: result.reason };
  const targets = Object.values(given).filter((value) => value instanceof GpuTensor);
  for (const target of targets) await target.read().catch((error) => (outcome = { error }));
  return { outcome, after: await toHost(given) };
}
