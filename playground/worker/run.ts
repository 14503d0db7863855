/** Runs a read where it was asked to run, or fails. */
import type { Bounds } from "../../runtime/call/options.js";
import type { Strided } from "../../runtime/array/strided.js";
import { bindNames } from "../../src/api/bindings.js";
import { readPositions } from "../../src/inspect/picks.js";
import { SITES } from "../../src/engine/sites.js";
import { asTensor } from "../../src/api/tensor.js";
import type { Bindings } from "../../src/api/types.js";
import type { Question } from "../messages.js";
import { device, placeOn } from "./device.js";

export interface Call {
  readonly source: string;
  readonly root: Strided;
  readonly bindings: Bindings;
  readonly bounds: Bounds;
}

interface Run {
  readonly result: Strided;
  readonly place: string;
}

async function runOnDevice({ source, root, bindings, bounds }: Call): Promise<Run> {
  const gpu = await device();
  const uploaded = gpu.upload(root);
  const picked = await uploaded.idx(source, bindings, { bounds }).finally(() => uploaded.dispose());
  const result = await picked.read().finally(() => picked.dispose());
  return { result, place: placeOn(gpu) };
}

export async function run(call: Call, where: Question["device"]): Promise<Run> {
  const { source, root, bindings, bounds } = call;
  if (where === "WebGPU") return runOnDevice(call);
  return { result: asTensor(root).idx(source, bindings, { bounds }), place: "Ran on the CPU" };
}

/** A report's `picks.positions`, for an array of any size. Inside the index, the root's name keeps its real values. */
export function positionsOf({ source, root, bindings, bounds }: Call): Int32Array {
  const site = SITES.numpy.ofText(source);
  return readPositions(
    site,
    root.shape,
    bindNames(site.recipe, root, bindings, []),
    bounds,
  ).toTypedArray() as Int32Array;
}
