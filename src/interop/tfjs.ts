/** The entry `ndidx/tfjs`. */
export { fromTfjs, toTfjs } from "./tfjs/convert.js";
export { idx } from "./tfjs/idx.js";
