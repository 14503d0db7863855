/** The bytes of buffers, WebAssembly memory included, that one call takes. */
import { setImmediate } from "node:timers/promises";
import { GCProfiler, getHeapStatistics } from "node:v8";
import type { Job, Memory } from "./protocol.js";
import { fingerprintOf, type Runner } from "./runner.js";

const external = (): number => getHeapStatistics().external_memory;

async function alive(): Promise<number> {
  if (!globalThis.gc) throw new Error("weighing needs --expose-gc");
  for (let round = 0; round < 2; round++) {
    await setImmediate();
    globalThis.gc();
  }
  return external();
}

export async function weigh(runner: Runner, job: Job): Promise<Memory> {
  const call = await runner.load(job);
  if (!call) throw new Error(`${job.name}: nothing to weigh`);
  const held: unknown[] = [];
  const profiler = new GCProfiler();
  const before = await alive();
  profiler.start();
  held.push(call.run());
  let allocated = external() - before;
  // What was collected during the call counts too.
  for (const { beforeGC, afterGC } of profiler.stop().statistics) {
    allocated += Math.max(0, beforeGC.heapStatistics.externalMemory - afterGC.heapStatistics.externalMemory);
  }
  const fingerprint = await fingerprintOf(call.read(held[0] as never));
  const withResult = await alive();
  held.pop();
  return { allocated, kept: withResult - (await alive()), fingerprint };
}
