/** `IndexedSlices` as programs make them, and `sparseMask`. */
import { IndexingError } from "../../runtime/errors/error.js";
import { formatShape, sameShape } from "../../runtime/array/layout.js";
import { Strided } from "../../runtime/array/strided.js";
import { checkIntegers, contentOf, wrap } from "../../runtime/array/wrap.js";
import { engineOf, runWith, safeArguments, toIndices } from "../api/arguments.js";
import type { Held, Later } from "../engine/engine.js";
import { IndexedSlices as Slices } from "../api/slices.js";
import type { Beside, Input, TensorLike, TensorOf, WithDType } from "../api/types.js";
import type { DType } from "../../runtime/array/dtypes.js";
import type { Task } from "../../runtime/call/task.js";
import type { Tensor } from "../api/tensor.js";
import { masking } from "./selections.js";

function checkShapes(values: Held, indices: Held, denseShape: readonly number[] | undefined): void {
  const rowShape = denseShape?.slice(1) ?? values.shape.slice(indices.shape.length);
  if (denseShape?.length === 0) throw new IndexingError("value", "a denseShape has at least one axis");
  const wanted = [...indices.shape, ...rowShape];
  if (sameShape(values.shape, wanted)) return;
  const shapes = `shape ${formatShape(values.shape)} is not ${formatShape(wanted)}`;
  throw new IndexingError("broadcast", `${shapes}: values have shape indices.shape + denseShape[1:]`);
}

/** Some rows of a tensor that is zero elsewhere: `values[i]` is row `indices[i]`. */
export class IndexedSlices<X extends Input = Tensor> extends Slices<
  TensorOf<X> & Held,
  WithDType<TensorOf<X>, DType> & Held
> {
  constructor(values: X, indices: Beside<X>, denseShape?: TensorLike | null) {
    const shape = denseShape ? checkIntegers("denseShape", wrap(denseShape)?.toArray() ?? denseShape, 0) : undefined;
    const held = engineOf([values, indices]).runNow((operations) => {
      const both = { values: operations.hold(contentOf(values)), indices: operations.hold(toIndices(indices)) };
      checkShapes(both.values, both.indices, shape);
      return both;
    });
    super(held.values as TensorOf<X> & Held, held.indices as WithDType<TensorOf<X>, DType> & Held, shape);
  }

  /** A sparse gradient is one too, though `ndidx` itself cannot know this constructor. */
  static override [Symbol.hasInstance](value: unknown): boolean {
    return value instanceof Slices;
  }
}

/** The slices without those whose index value is in `drop`. */
export function sparseMask<S extends Slices>(slices: S, drop: Beside<S["values"]>): Later<S["values"], S> {
  if (!(slices instanceof Slices)) throw new IndexingError("value", "sparseMask takes IndexedSlices");
  [, drop] = safeArguments([slices.values, drop]);
  return runWith([slices.values], function* (operations): Task<Slices> {
    function* numbersOf(given: unknown): Task<number[]> {
      const array = toIndices(given);
      const host = array instanceof Strided ? array : yield* operations.download(array as Held);
      return Array.from(host.toTypedArray() as Iterable<number | bigint>, Number);
    }
    const dropped = new Set(yield* numbersOf(drop));
    const flags = Uint8Array.from(yield* numbersOf(slices.indices), (index) => Number(!dropped.has(index)));
    const stays = new Strided(flags, "bool", slices.indices.shape);
    const keep = (array: Held): Task<Held> => operations.read(masking(array, stays).site, array, [stays]);
    return new Slices(yield* keep(slices.values), yield* keep(slices.indices), slices.denseShape);
  });
}
