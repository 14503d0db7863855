/** What only old modules call. Nothing else imports this folder, and nothing in it changes its meaning. */
export { allocateZeros } from "../array/allocate.js";
export { updateComplex } from "./complex.js";
export { defineDeviceRead, defineDeviceUpdate } from "./device.js";
export { maskOf } from "./masks.js";
export * from "./routines.js";
export { dense, reshaped } from "./views.js";
