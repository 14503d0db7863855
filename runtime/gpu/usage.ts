/** WebGPU's flags by value, since Node has no globals for them unless the program adds them. */

export const MAP_READ = 1;
export const COPY_SRC = 4;
export const COPY_DST = 8;
export const UNIFORM = 64;
export const STORAGE = 128;

export const COMPUTE_STAGE = 4;

/** Of a tensor's buffer, and of a temporary one. */
export const DATA = STORAGE | COPY_SRC | COPY_DST;
