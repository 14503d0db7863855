/** Compute pipelines, cached by their code. Sizes are uniforms, so the code depends on structure alone. */
import { BoundedCache } from "../call/cache.js";
import { prelude } from "./prelude.js";
import { COMPUTE_STAGE } from "./usage.js";

const MAX_MODULES = 512;

/** Bindings 0 and 1 are the prelude's. Then come those that the shader writes, of which some may be missing, then those that it only reads. */
export interface Bindings {
  readonly uniformWords: number;
  readonly writes: readonly unknown[];
  readonly reads: readonly unknown[];
}

/** It is compiled while the host goes on. */
export interface Pipeline {
  readonly layout: GPUBindGroupLayout;
  readonly compiled: Promise<void>;
  /** There once it is compiled. */
  ready?: GPUComputePipeline;
}

interface Module {
  readonly module: GPUShaderModule;
  readonly layout: GPUBindGroupLayout;
  readonly entries: Map<string, Pipeline>;
}

export class Pipelines {
  readonly #gpu: GPUDevice;
  #modules = new BoundedCache<string, Module>(MAX_MODULES);

  constructor(gpu: GPUDevice) {
    this.#gpu = gpu;
  }

  /** One code always comes with the same bindings. */
  get(code: string, entryPoint: string, bindings: Bindings): Pipeline {
    const key = `${bindings.uniformWords} ${code}`;
    const module = this.#modules.get(key) ?? this.#modules.add(key, this.#moduleOf(code, bindings));
    if (!module.entries.has(entryPoint)) module.entries.set(entryPoint, this.#compile(module, entryPoint));
    return module.entries.get(entryPoint) as Pipeline;
  }

  /** Forgets them all, since one may be invalid. */
  clear(): void {
    this.#modules = new BoundedCache(MAX_MODULES);
  }

  #moduleOf(code: string, { uniformWords, writes, reads }: Bindings): Module {
    const types: (GPUBufferBindingType | undefined)[] = [
      "uniform",
      "storage",
      ...writes.map((buffer) => (buffer ? "storage" : undefined)),
      ...reads.map(() => "read-only-storage" as const),
    ];
    const entries = types.flatMap((type, binding) =>
      type ? { binding, visibility: COMPUTE_STAGE, buffer: { type } } : [],
    );
    const module = this.#gpu.createShaderModule({ code: `${prelude(uniformWords)}\n${code}` });
    return { module, layout: this.#gpu.createBindGroupLayout({ entries }), entries: new Map() };
  }

  #compile({ module, layout }: Module, entryPoint: string): Pipeline {
    const descriptor = {
      layout: this.#gpu.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: { module, entryPoint },
    };
    const pipeline: Pipeline = {
      layout,
      compiled: this.#gpu.createComputePipelineAsync(descriptor).then((ready) => void (pipeline.ready = ready)),
    };
    // The work that waits for it reports the failure.
    pipeline.compiled.catch(() => undefined);
    return pipeline;
  }
}
