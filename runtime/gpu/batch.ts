/** The commands of one submit, as data. They are encoded only once their pipelines are compiled. */
import { roundUp } from "../array/layout.js";
import type { IndexingError } from "../errors/error.js";
import type { Pipeline } from "./pipelines.js";

/** In bytes, which are multiples of 4. */
export interface Region {
  readonly buffer: GPUBuffer;
  readonly start: number;
  readonly end: number;
}

interface DispatchCommand {
  readonly kind: "dispatch";
  readonly pipeline: Pipeline;
  readonly uniforms: Uint32Array;
  /** From binding 1 on. */
  readonly buffers: readonly (GPUBuffer | undefined)[];
  readonly groups: readonly [x: number, y: number];
}

export type Command =
  | DispatchCommand
  | { readonly kind: "copy"; readonly from: Region; readonly into: GPUBuffer; readonly at: number }
  | { readonly kind: "clear"; readonly region: Region };

/** What went wrong with some work, if anything. It never rejects. */
export type Verdict = Promise<IndexingError | undefined>;

/** Finds out why a batch has not run. */
export type Inquiry = () => Promise<IndexingError>;

export class Batch {
  /** The caller's, if the work is to be recorded there and not submitted. */
  readonly encoder: GPUCommandEncoder | undefined;
  readonly commands: Command[] = [];
  /** The tensors' buffers that were made for it. Each may be invalid, if memory has run out. */
  readonly created: GPUBuffer[] = [];
  /** What the device says of the allocations that had an error scope. */
  readonly shortages: Promise<GPUError | null>[] = [];
  /** Temporary buffers that its commands so far are done with. Its later commands may use them again. */
  readonly spare: GPUBuffer[] = [];
  /** What is done once it has been submitted, or has been given up. */
  readonly afterwards: ((inquire: Inquiry) => void)[] = [];
  /** What is undone if the device refuses it. */
  readonly undo: (() => void)[] = [];

  constructor(encoder?: GPUCommandEncoder) {
    this.encoder = encoder;
  }

  get dispatches(): DispatchCommand[] {
    return this.commands.filter((command) => command.kind === "dispatch");
  }
}

/** The uniforms of all the dispatches, one after the other. */
export function uniformsOf({ limits }: GPUDevice, { dispatches }: Batch): Uint32Array<ArrayBuffer> {
  const unit = limits.minUniformBufferOffsetAlignment / 4;
  const words = new Uint32Array(dispatches.reduce((sum, { uniforms }) => sum + roundUp(uniforms.length, unit), 0));
  let at = 0;
  for (const { uniforms } of dispatches) {
    words.set(uniforms, at);
    at += roundUp(uniforms.length, unit);
  }
  return words;
}

/** `uniforms` holds what `uniformsOf` gave. No binding has more than `maxBytes`. */
export function encodeBatch(
  gpu: GPUDevice,
  encoder: GPUCommandEncoder,
  { commands }: Batch,
  uniforms: GPUBuffer,
  maxBytes: number,
): void {
  const unit = gpu.limits.minUniformBufferOffsetAlignment;
  let pass: GPUComputePassEncoder | undefined;
  let offset = 0;
  for (const command of commands) {
    if (command.kind !== "dispatch") {
      pass = void pass?.end();
      const { buffer, start, end } = command.kind === "copy" ? command.from : command.region;
      if (command.kind === "copy") encoder.copyBufferToBuffer(buffer, start, command.into, command.at, end - start);
      else encoder.clearBuffer(buffer, start, end - start);
      continue;
    }
    const { pipeline, buffers, groups } = command;
    const size = command.uniforms.byteLength;
    const storage = buffers.flatMap((buffer, k) =>
      buffer ? { binding: k + 1, resource: { buffer, size: Math.min(buffer.size - (buffer.size % 4), maxBytes) } } : [],
    );
    const entries = [{ binding: 0, resource: { buffer: uniforms, offset, size } }, ...storage];
    offset += roundUp(size, unit);
    pass ??= encoder.beginComputePass();
    pass.setPipeline(pipeline.ready as GPUComputePipeline);
    pass.setBindGroup(0, gpu.createBindGroup({ layout: pipeline.layout, entries }));
    pass.dispatchWorkgroups(...groups);
  }
  pass?.end();
}
