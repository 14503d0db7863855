/** A kernel's store, for the points of one block. */
import { DTYPES, type DType } from "../../../runtime/array/dtypes.js";
import { affineOf } from "../../ir/affine.js";
import { load, ONE, TRUE } from "../../ir/build.js";
import type { Kernel } from "../../ir/program.js";
import type { Load, Term, Variable } from "../../ir/term.js";
import { compact, storeMask } from "./bits.js";
import { int, op, scale, type Code } from "./code.js";
import { bytesOf, type Value } from "./lanes.js";
import { storeLanes, type Spot } from "./memory.js";
import type { Scope } from "./scope.js";
import { cellLane, countOf, exactValue, loadAt, maskIn, spotsOf, takeOver, valueIn } from "./terms.js";

/** Where the filter is false, a lane gets what it held. */
function storeAt(scope: Scope, { place, old, value }: Kernel, spots: readonly Spot[], filter: Term): void {
  const lane = cellLane(place);
  const spotsOfPart = (part: number): Spot[] =>
    spots.map(({ base, offset }) => ({ base, offset: offset + part * bytesOf(lane) }));
  old.forEach((variable, k) => scope.bind(variable, loadAt(scope, load(place, k), spotsOfPart(k))));
  const values = value.map((part, k): Value => {
    const { parts } = valueIn(scope, part, lane);
    if (filter === TRUE) return { lane, parts };
    const held = loadAt(scope, { ...place, cell: lane }, spotsOfPart(k)).parts;
    const isChosen = maskIn(scope, filter, bytesOf(lane)).parts;
    return { lane, parts: parts.map((own, n) => scope.writer.keep(op("v128.bitselect", own, held[n], isChosen[n]))) };
  });
  storeLanes(scope.writer, values, spots);
}

/** `filter` is what is left of the kernel's own. */
export function writeStore(scope: Scope, kernel: Kernel, filter: Term): void {
  const { place, value, old } = kernel;
  if (place.cell === "bit") return storeMask(scope, countOf(scope, place.args[0]), exactValue(scope, value[0]));
  const [spots, { strides, lookups }] = [spotsOf(scope, place), affineOf(place.args[0])];
  // The stager lets a store through indices have a stride of 0, so there only a constant one is sure to move.
  const moves = (stride?: Term): boolean => !!stride && (stride.kind === "constant" || kernel.visits !== "repeats");
  const mayRepeat =
    lookups.some(({ index }) => scope.isVarying(index)) ||
    !scope.block.variables.every((own) => moves(strides.get(own)));
  // A point that stores what it has loaded must see what the points before it have stored.
  if (!mayRepeat || (filter === TRUE && old.length === 0)) return storeAt(scope.inner(), kernel, spots, filter);
  spots.forEach((spot, point) => {
    const own = scope.single.inner();
    takeOver(own, scope, point, [filter, ...value], old);
    storeAt(own, kernel, [spot], filter);
  });
}

/** Whether a kernel only stores values one after another, where `count` counts the true elements of its mask. */
export function isCompaction({ place, value, old }: Kernel, count: Variable): boolean {
  const { strides, lookups } = affineOf(place.args[0]);
  const isInTurn = lookups.length === 0 && strides.size === 1 && strides.get(count) === ONE;
  return isInTurn && old.length === 0 && value.length === 1 && !value[0].variables.includes(count);
}

export function writeCompaction(scope: Scope, { place, value, filter }: Kernel, count: Code): void {
  const lane = cellLane(place);
  const address = scale(countOf(scope, affineOf(place.args[0]).offset), bytesOf(lane));
  compact(scope, countOf(scope, filter.args[0]), valueIn(scope, value[0], lane), address, count);
}

/** From this many bytes on, the host's block copy is quicker than a loop of vectors. */
const LONG_ROW = 512;

/** The load whose elements a kernel stores as they are, if both follow one another along a loop. */
function rowCopiedBy({ place, value, filter }: Kernel, loop: Variable): Load | undefined {
  const [first] = value;
  const isAlong = ({ args: [position] }: Load): boolean => {
    const { strides, lookups } = affineOf(position);
    return strides.get(loop) === ONE && !lookups.some(({ index }) => index.variables.includes(loop));
  };
  if (first.kind !== "load" || first.cell !== place.cell || place.cell === "bit" || place.cell === "bool")
    return undefined;
  const isWhole = value.every((part, lane) => part === load(first, lane));
  return isWhole && filter === TRUE && isAlong(place) && isAlong(first) ? first : undefined;
}

/** If the kernel's innermost loop is a plain copy: does a long one at once, and leaves its `counter` at its `size`. */
export function writeRowCopy(scope: Scope, kernel: Kernel, loop: Variable, counter: Code, size: Code): void {
  const [{ writer }, source] = [scope, rowCopiedBy(kernel, loop)];
  if (!source) return;
  const { bytes } = DTYPES[source.cell as DType];
  writer.when(op("i32.le_s", int(LONG_ROW / bytes), size), () => {
    const own = scope.inner();
    own.setCount(loop, int(0));
    const [to, from] = [kernel.place, source].map((cell) => spotsOf(own, cell)[0].base);
    writer.line(op("memory.copy", to, from, scale(size, bytes)));
    writer.set(counter, size);
  });
}
