/**
 * The entry `ndidx/runtime`: all that a module compiled ahead of time imports. Old modules keep running, so nothing
 * here is ever removed, or given another meaning.
 */
export { defineDeviceRead, defineDeviceUpdate } from "./compiled/device.js";
export { defineRead, defineUpdate } from "./compiled/host.js";
export type { Binding } from "./compiled/types.js";
export { IndexingError } from "./errors.js";
export type { DeviceStrided } from "./gpu/array.js";
export type { UpdateOptions } from "./options.js";
export type { ReadOptions } from "./output.js";
export { configure } from "./settings.js";
export * from "./support.js";
