/** The elements of a tensor that an index picks, to read. */
import type { DType } from "../../runtime/dtypes.js";
import type { ReadOptions } from "../../runtime/output.js";
import type { Cpu } from "./cpu.js";
import type { Site } from "./site.js";
import type { Tensor } from "./tensor.js";

export class Selection<D extends DType = DType> {
  readonly #cpu: Cpu;
  readonly #site: Site;
  readonly #tensor: Tensor<D>;
  readonly #values: readonly unknown[];

  /** @internal */
  constructor(cpu: Cpu, site: Site, tensor: Tensor<D>, values: readonly unknown[]) {
    this.#cpu = cpu;
    this.#site = site;
    this.#tensor = tensor;
    this.#values = values;
  }

  /** Reads the selection, as `idx` does. */
  get(options?: ReadOptions<Tensor<D>>): Tensor<D> {
    return this.#cpu.read(this.#site, this.#tensor, this.#values.slice(), options) as Tensor<D>;
  }
}
