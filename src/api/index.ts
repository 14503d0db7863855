/** The entry `ndidx`. */
export type { Complex, DType } from "../../runtime/array/dtypes.js";
export { IndexingError, type ErrorCode } from "../../runtime/errors/error.js";
export type { Bounds, UpdateOptions } from "../../runtime/call/options.js";
export type { ReadOptions } from "../../runtime/call/output.js";
export { configure } from "../../runtime/call/settings.js";
export { putAlongAxis, takeAlongAxis } from "./along-axis.js";
export { compile } from "./compile.js";
export { arange, tensor, zeros } from "./create.js";
export { explain, type PlanDescription, type ProgramDescription } from "./explain.js";
export { nd } from "./nd.js";
export type { Selection } from "./selection.js";
export { Tensor } from "./tensor.js";
export type { Bindings, IndexOperand, ProgramOperand, TensorLike } from "./types.js";
