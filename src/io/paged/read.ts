/** Any expression over a source of blocks. The plan says which elements are wanted, so no rule of NumPy's is here. */
import { Scalars, type KnownArray } from "../../../runtime/evaluate/scalars.js";
import { denseStrides } from "../../../runtime/layout.js";
import { toOperand, type Operand } from "../../../runtime/operands.js";
import { boundsOf } from "../../../runtime/options.js";
import { fillOf, type ReadOptions } from "../../../runtime/output.js";
import { bindNames } from "../../api/bindings.js";
import { arrayType, typeOf, type Shaped } from "../../api/site.js";
import { SITES } from "../../api/sites.js";
import { Tensor } from "../../api/tensor.js";
import { coordinatesOf, isConstant } from "../../lower/build.js";
import { planOf } from "../../lower/lower.js";
import { operandValue } from "../../lower/operands.js";
import type { Term } from "../../lower/term.js";
import { locateThrough } from "../../lower/transform.js";
import type { ArrayValue, Element, Value } from "../../lower/value.js";
import { Fetcher } from "./fetcher.js";
import { gatherBlocks } from "./gather.js";
import { Loads } from "./loads.js";
import type { BlockSource, Watch } from "./source.js";
import { runPagedStages } from "./stages.js";

export type PagedOptions = Watch & Pick<ReadOptions, "bounds" | "fill">;

/** The same array, which notes in `places` the coordinates of each element that is asked of it. */
function noting(array: ArrayValue, places: Map<Term, readonly Term[]>): ArrayValue {
  const at = (coordinates: readonly Term[]): Element => {
    const element = array.at(coordinates);
    places.set(element[0].args[0], coordinates);
    return element;
  };
  return { ...array, at };
}

/** The root's name stands for `source`, and so does a binding that is `source`. */
export async function readPaged(
  source: BlockSource,
  expression: string,
  bindings?: unknown,
  options: PagedOptions = {},
): Promise<Tensor> {
  options.signal?.throwIfAborted();
  const { dtype } = source;
  const site = SITES.numpy.ofText(expression);
  const outline = { dtype, shape: source.shape, strides: denseStrides(source.shape), offset: 0 };
  const operands: Operand<Shaped & KnownArray>[] = bindNames(site.recipe, source, bindings, []).map((value, slot) =>
    value === source ? outline : toOperand(value, site.places[slot]),
  );
  const places = new Map<Term, readonly Term[]>();
  const signature = { source: arrayType(source), operands: operands.map(typeOf), bounds: boundsOf(options) };
  const plan = planOf(site.recipe, signature, (slot, type) => {
    const valueAt = operandValue(slot, type);
    return operands[slot] === outline ? (node): Value => noting(valueAt(node) as ArrayValue, places) : valueAt;
  });
  const location = locateThrough(plan.transforms, coordinatesOf(plan.shape));
  const fill = isConstant(location.inside, 1) ? undefined : fillOf(dtype, options.fill);

  const loads = new Loads(new Fetcher(source, options), new Scalars(outline, operands), operands, places);
  await runPagedStages(loads, plan.source, plan.stages);
  const shape = await loads.sizes(plan.shape);
  const [inside, ...coordinates] = await loads.resolve([location.inside, ...location.coordinates], shape);
  const data = await gatherBlocks(loads.fetcher, loads.scalars, { shape, coordinates, inside, fill, keep: false });
  return new Tensor(data, dtype, shape);
}
