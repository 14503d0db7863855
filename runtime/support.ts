/** All that a program may call. Nothing is grouped in an object, of which a bundler would keep every member. */
export { allocate, allocateOffsets } from "./array/allocate.js";
export {
  broadcast as broadcastError,
  endlessRange as endlessRangeError,
  fraction as fractionError,
  indexBroadcast as indexBroadcastError,
  maskShape as maskShapeError,
  outOfBounds as outOfBoundsError,
  ragged as raggedError,
  tooLarge as tooLargeError,
  violation as violationError,
  zeroDivisor as zeroDivisorError,
  zeroStep as zeroStepError,
} from "./errors/faults.js";
export { fromHalf, toHalf } from "./scalar/float16.js";
export { compareItems } from "./scalar/items.js";
export { countMask, emptyMask, maskOffsets, nextTrue } from "./array/mask.js";
export { launch } from "./stager/launch.js";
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
  toInt,
  toSingle,
  truncate,
  wordsOf,
} from "./scalar/math.js";
export { fillOf, resultStorage, temporary } from "./call/output.js";
export { clampBound, rangeLength } from "./scalar/slices.js";
export { Strided } from "./array/strided.js";
export { apart, spread } from "./call/values.js";
export { exponent, floatPower, power, rint, shiftLeft, shiftRight, twoTo, wrappingPower } from "./scalar/powers.js";
export { denseOrNew, destination, differ, reshapedOrNew, same, spare, zeroed } from "./program/arrays.js";
export { resultOf } from "./program/results.js";
export { scan } from "./program/scan.js";
export { sortedOrder } from "./program/sort.js";
