/** Some rows of a tensor that is zero elsewhere: the sparse form of a gradient. */
import { IndexingError } from "../../runtime/errors/error.js";
import type { Task } from "../../runtime/call/task.js";
import { ENGINE, type Held, type Later } from "../engine/engine.js";
import { gatherSite } from "../engine/sites.js";

export class IndexedSlices<Values extends Held = Held, Indices extends Held = Held> {
  /** `values[i]` is row `indices[i]`. */
  readonly values: Values;
  readonly indices: Indices;
  readonly denseShape: readonly number[] | undefined;

  constructor(values: Values, indices: Indices, denseShape: readonly number[] | undefined) {
    this.values = values;
    this.indices = indices;
    this.denseShape = denseShape;
  }

  get dtype(): Values["dtype"] {
    return this.values.dtype;
  }

  /** The whole tensor. Slices of one row add up. */
  toDense(): Later<Indices, Values> {
    const { values, indices, denseShape } = this;
    return values[ENGINE].run(function* (operations): Task<Held> {
      if (!denseShape)
        throw new IndexingError("value", "toDense() needs the denseShape that these slices were not given");
      const dense = operations.zeros(denseShape, values.dtype);
      yield* operations.update(gatherSite(0, 0), dense, [indices], { op: "add", value: values });
      return dense;
    }) as Later<Indices, Values>;
  }
}
