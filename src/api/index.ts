/** The entry `ndidx`. */
export type { Complex, DType } from "../../runtime/dtypes.js";
export { IndexingError, type ErrorCode } from "../../runtime/errors.js";
export type { Bounds, UpdateOptions } from "../../runtime/options.js";
export type { ReadOptions } from "../../runtime/output.js";
export { configure } from "../../runtime/settings.js";
export { putAlongAxis, takeAlongAxis } from "./along-axis.js";
export { compile } from "./compile.js";
export { arange, tensor, zeros } from "./create.js";
export { explain, type PlanDescription } from "./explain.js";
export type { Selection } from "./selection.js";
export { Tensor } from "./tensor.js";
export type { Bindings, IndexOperand, TensorLike } from "./types.js";
