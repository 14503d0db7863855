/** All that generated JavaScript may call. */
import { fromHalf, toHalf } from "./float16.js";
import * as arithmetic from "./math.js";
import { clampBound, rangeLength } from "./slices.js";

export { allocateOffsets, allocateZeros } from "./allocate.js";
export { updateComplex } from "./complex.js";
export { faults } from "./faults.js";
export { gather } from "./loops/gather.js";
export { maskOf, maskOffsets, nextTrue, testMask } from "./loops/mask.js";
export { allWithin } from "./loops/range.js";
export { scatter } from "./loops/scatter.js";
export { fillOf, resultStorage } from "./output.js";
export { Strided } from "./strided.js";
export { apart, spread } from "./values.js";

export const math = {
  add: arithmetic.add,
  subtract: arithmetic.subtract,
  multiply: arithmetic.multiply,
  floorDivide: arithmetic.floorDivide,
  modulo: arithmetic.modulo,
  bitwise: arithmetic.bitwise,
  floatFloorDivide: arithmetic.floatFloorDivide,
  floatModulo: arithmetic.floatModulo,
  roundToHalf: arithmetic.roundToHalf,
  wordsOf: arithmetic.wordsOf,
  joinWords: arithmetic.joinWords,
  fromHalf,
  toHalf,
  clampBound,
  rangeLength,
};
