/** The entry `ndidx/webgpu`. */
export { connect, type Gpu } from "./connect.js";
export { GpuTensor } from "./tensor.js";
