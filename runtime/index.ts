/**
 * The entry `ndidx/runtime`: all that a module compiled ahead of time imports. Old modules keep running, so nothing
 * here is ever removed, or given another meaning.
 */
export { defineShaderProgram, defineShaderRead, defineShaderUpdate } from "./compiled/device.js";
export { defineRead, defineUpdate } from "./compiled/host.js";
export { defineProgram } from "./compiled/program.js";
export type { Binding } from "./compiled/types.js";
export { byValueDType } from "./compiled/wide.js";
export { IndexingError } from "./errors/error.js";
export type { DeviceStrided } from "./gpu/array.js";
export * from "./legacy/index.js";
export type { UpdateOptions } from "./call/options.js";
export type { ReadOptions } from "./call/output.js";
export { configure } from "./call/settings.js";
export * from "./support.js";
