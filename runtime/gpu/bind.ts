/** Finds the buffers and the uniforms of a shader. */
import type { TypedArray } from "../array/dtypes.js";
import { roundUp } from "../array/layout.js";
import { IndexingError } from "../errors/error.js";
import { regionOf } from "./array.js";
import type { Region } from "./batch.js";
import { Block } from "./block.js";
import type { Call } from "./call.js";
import { shareOut, type Dispatch } from "./dispatch.js";
import { encode } from "./encode.js";
import { FIRST_CHECK_ORDER, MAX_ORDER } from "./prelude.js";
import type { Input, Shader } from "./program.js";
import { copyRegion } from "./transfer.js";

/** What a dispatch needs but for its points and the buffers that it writes. */
export interface Bound extends Pick<
  Dispatch,
  "code" | "params" | "reads" | "rounds" | "threads" | "slot" | "sequence"
> {
  /** The copies among its inputs, which are to be released after its dispatches. */
  readonly copies: readonly Block[];
}

function regionIn(call: Call, input: Input): Region {
  if ("items" in input)
    return regionIn(call, Uint32Array.from(input.items.flatMap((own) => encode(own, input.encoding))));
  const data = "data" in input ? input.data : input;
  const block = call.toRead(data);
  if ("dtype" in input) return regionOf(block, input);
  const bytes = data instanceof Block ? block.buffer.size : (data satisfies TypedArray).byteLength;
  return { buffer: block.buffer, start: 0, end: roundUp(bytes, 4) };
}

/** Copies regions into one block, and gives where each one's buffer would start in it, in words. */
function packed(call: Call, regions: readonly Region[]): { block: Block; bases: number[] } {
  const block = call.temporary(regions.reduce((sum, { start, end }) => sum + end - start, 0));
  let at = 0;
  const bases = regions.map((region) => {
    copyRegion(call.device, region, block.buffer, at);
    at += region.end - region.start;
    return (at - region.end) / 4;
  });
  return { block, bases };
}

/**
 * The shader has `bindings` for its inputs. One in the `written` buffer is copied first: WebGPU forbids binding that
 * twice, and the input is to be read as it was.
 */
export function bind(call: Call, shader: Shader, bindings: number, written?: GPUBuffer): Bound {
  const regions = shader.inputs.map((input) => regionIn(call, input));
  const [bases, copies]: [number[], Block[]] = [[], []];
  const reads = regions.slice(0, bindings).map(({ buffer }, k) => {
    const group = regions.slice(k, k < bindings - 1 ? k + 1 : undefined);
    if (group.length === 1 && buffer !== written) return (bases.push(0), buffer);
    const copy = packed(call, group);
    bases.push(...copy.bases);
    copies.push(copy.block);
    return copy.block.buffer;
  });

  let [order, threads] = [FIRST_CHECK_ORDER, 0];
  const params = shader.params.flatMap((param) => {
    if (typeof param !== "object") return encode(param, "i32");
    if (param.kind !== "check") return param.kind === "base" ? bases[param.input] : encode(param.value, param.encoding);
    const { points, fault } = param.check || { points: 0, fault: 0 };
    const share = shareOut(points, param.rounds);
    threads = Math.max(threads, share.threads);
    if ((order += points) > MAX_ORDER)
      throw new IndexingError("limit", "the index arrays of one subscript on a device have 2^31 elements at most");
    return [points, share.perThread, order - points, fault];
  });
  const { code, rounds, mayFail } = shader;
  const faults = mayFail || threads > 0 ? call.failures.nextReport() : {};
  return { code, params, reads, rounds, threads, copies, ...faults };
}
