/** Compute pipelines, cached by their code. Sizes are uniforms, so the code depends on structure alone. */
import { BoundedCache } from "../call/cache.js";
import { prelude, uniformWords } from "./prelude.js";
import { COMPUTE_STAGE } from "./usage.js";

const MAX_MODULES = 512;

/** Bindings 0 and 1 are the prelude's. Then come those that the shader writes, then those that it only reads. */
export interface Bindings {
  readonly uniformWords: number;
  readonly writes: number;
  readonly reads: number;
}

interface Module {
  readonly module: GPUShaderModule;
  readonly layout: GPUBindGroupLayout;
  readonly entries: Map<string, GPUComputePipeline>;
}

export class Pipelines {
  readonly #gpu: GPUDevice;
  #modules = new BoundedCache<string, Module>(MAX_MODULES);

  constructor(gpu: GPUDevice) {
    this.#gpu = gpu;
  }

  /** One code always comes with the same numbers of buffers. */
  get(code: string, entryPoint: string, bindings: Bindings): [GPUComputePipeline, GPUBindGroupLayout] {
    const gpu = this.#gpu;
    const key = bindings.uniformWords === uniformWords(0) ? code : `${bindings.uniformWords} ${code}`;
    const { module, layout, entries } = this.#modules.get(key) ?? this.#modules.add(key, this.#compile(code, bindings));
    let pipeline = entries.get(entryPoint);
    if (!pipeline) {
      const pipelineLayout = gpu.createPipelineLayout({ bindGroupLayouts: [layout] });
      pipeline = gpu.createComputePipeline({ layout: pipelineLayout, compute: { module, entryPoint } });
      entries.set(entryPoint, pipeline);
    }
    return [pipeline, layout];
  }

  /** Forgets them all, since one may be invalid. */
  clear(): void {
    this.#modules = new BoundedCache(MAX_MODULES);
  }

  #compile(code: string, { uniformWords: words, writes, reads }: Bindings): Module {
    const entries = Array.from({ length: 2 + writes + reads }, (_, binding): GPUBindGroupLayoutEntry => {
      const type = binding === 0 ? "uniform" : binding < 2 + writes ? "storage" : "read-only-storage";
      return { binding, visibility: COMPUTE_STAGE, buffer: { type } };
    });
    const module = this.#gpu.createShaderModule({ code: `${prelude(words)}\n${code}` });
    return { module, layout: this.#gpu.createBindGroupLayout({ entries }), entries: new Map() };
  }
}
