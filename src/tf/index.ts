/** The entry `ndidx/tf`. */
export { booleanMask, gather, gatherNd } from "./gather.js";
export { IndexedSlices, sparseMask } from "./indexed-slices.js";
export {
  booleanMaskUpdate,
  scatterNd,
  scatterNdNonAliasingAdd,
  tensorScatterAdd,
  tensorScatterDiv,
  tensorScatterMax,
  tensorScatterMin,
  tensorScatterMul,
  tensorScatterSub,
  tensorScatterUpdate,
} from "./scatter.js";
export { slice, stridedSlice, stridedSliceGrad } from "./slicing.js";
export { Variable } from "./variable.js";
