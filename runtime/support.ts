/** All that generated JavaScript may call. Nothing is grouped in an object, of which a bundler would keep every member. */
export { allocateOffsets, allocateZeros } from "./allocate.js";
export { updateComplex } from "./complex.js";
export {
  broadcast as broadcastError,
  endlessRange as endlessRangeError,
  indexBroadcast as indexBroadcastError,
  maskShape as maskShapeError,
  outOfBounds as outOfBoundsError,
  ragged as raggedError,
  tooLarge as tooLargeError,
  zeroDivisor as zeroDivisorError,
  zeroStep as zeroStepError,
} from "./faults.js";
export { fromHalf, toHalf } from "./float16.js";
export { compareItems } from "./items.js";
export { gatherAxes, gatherMasked, gatherPoints } from "./loops/gather.js";
export { maskOf, maskOffsets, nextTrue, testMask } from "./loops/mask.js";
export { allWithin } from "./loops/range.js";
export { scatterAxes, scatterMasked, scatterPoints } from "./loops/scatter.js";
export {
  add,
  bitwise,
  floatFloorDivide,
  floatModulo,
  floorDivide,
  joinWords,
  modulo,
  multiply,
  roundToHalf,
  subtract,
  wordsOf,
} from "./math.js";
export { fillOf, resultStorage } from "./output.js";
export { clampBound, rangeLength } from "./slices.js";
export { Strided } from "./strided.js";
export { apart, spread } from "./values.js";
