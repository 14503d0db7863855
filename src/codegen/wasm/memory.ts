/**
 * Loads and stores of lanes whose elements lie anywhere. Both go by the bytes that are wanted, so whole vectors,
 * splats, reversals, interleaved channels and single lanes all come out of one rule.
 */
import { add, opWith, type Code, type Writer } from "./code.js";
import { bytesOf, VECTOR_BYTES, vectorsFor, type Lane, type Value } from "./lanes.js";
import { assemble, bytesAt, sequence, shuffle, type Byte } from "./vectors.js";

/** An address. Those with one `base` are a known distance apart. An offset is never negative. */
export interface Spot {
  readonly base: Code;
  readonly offset: number;
}

/** Bytes that one load can reach, each with its place in the vector that is being filled. */
interface Reach extends Spot {
  readonly bytes: { readonly from: number; readonly to: number }[];
}

function groupByBase<Item extends Spot>(items: readonly Item[]): Item[][] {
  const groups = new Map<Code, Item[]>();
  for (const item of items) (groups.get(item.base) ?? groups.set(item.base, []).get(item.base))?.push(item);
  return [...groups.values()].map((group) => group.sort((a, b) => a.offset - b.offset));
}

function reachesOf(wanted: readonly Spot[]): Reach[] {
  return groupByBase(wanted.map((spot, to) => ({ ...spot, to }))).flatMap((group) => {
    const reaches: Reach[] = [];
    for (const { base, offset, to } of group) {
      if (offset >= (reaches.at(-1)?.offset ?? -Infinity) + VECTOR_BYTES) reaches.push({ base, offset, bytes: [] });
      const last = reaches[reaches.length - 1];
      last.bytes.push({ from: offset - last.offset, to });
    }
    return reaches;
  });
}

const LANE_SIZES = [8, 4, 2, 1];

/** Whether the bytes go, in their order, into one lane of some width. */
function fillsLane({ bytes }: Reach): boolean {
  const [{ length }, [{ to: first }]] = [bytes, bytes];
  return (
    LANE_SIZES.includes(length) &&
    first % length === 0 &&
    bytes.every(({ from, to }, k) => from === k && to === first + k)
  );
}

function loadVector(writer: Writer, wanted: readonly Spot[]): Code {
  const reaches = reachesOf(wanted);
  const [{ base, offset, bytes }] = reaches;
  const period = LANE_SIZES.findLast((size) => bytes.every(({ from, to }) => from === to % size));
  if (reaches.length === 1 && period) return opWith(`v128.load${8 * period}_splat`, [offset], base);

  const picked: (Byte | undefined)[] = sequence(VECTOR_BYTES, () => undefined);
  for (const reach of reaches.filter((own) => !fillsLane(own))) {
    const vector = writer.keep(opWith("v128.load", [reach.offset], reach.base));
    for (const { from, to } of reach.bytes) picked[to] = { vector, at: from };
  }
  const intoLane = (vector: Code | undefined, { base, offset, bytes: [{ to }], bytes: { length } }: Reach): Code =>
    vector
      ? opWith(`v128.load${8 * length}_lane`, [offset, to / length], base, vector)
      : opWith(`v128.load${8 * length}_splat`, [offset], base);
  return reaches
    .filter(fillsLane)
    .reduce(intoLane, picked.some(Boolean) ? assemble(writer, picked) : undefined) as Code;
}

/** Swaps the rows and the columns of a square of lanes, by interleaving its halves once for each bit of its side. */
function transposed(writer: Writer, rows: readonly Code[]): readonly Code[] {
  const side = rows.length;
  const interleaved = (own: readonly Code[]): Code[] =>
    own.map((_, row) => {
      const laneAt = (k: number): number => (k % 2) * side + (k >> 1) + (row % 2) * (side / 2);
      return writer.keep(shuffle(VECTOR_BYTES / side, laneAt, own[row >> 1], own[(row >> 1) + side / 2]));
    });
  return sequence(Math.log2(side), () => 0).reduce(interleaved, rows);
}

/** Loads the vectors that together are a square, of which each lane lies beside the same lane of the vector before. */
function loadSquares(writer: Writer, width: number, vectors: readonly (readonly Spot[])[]): (Code | undefined)[] {
  const [side, loaded] = [VECTOR_BYTES / width, vectors.map((): Code | undefined => undefined)];
  vectors.forEach((spots, first) => {
    if (loaded[first] || new Set(spots.map(({ base }) => base)).size < side) return;
    const isPast =
      (distance: number) =>
      (own: readonly Spot[]): boolean =>
        own.length === side &&
        own.every(({ base, offset }, k) => base === spots[k].base && offset === spots[k].offset + distance);
    const square = sequence(side, (k) => vectors.findIndex(isPast(k * width)));
    if (square.includes(-1)) return;
    const rows = spots.map(({ base, offset }) => writer.keep(opWith("v128.load", [offset], base)));
    transposed(writer, rows).forEach((vector, k) => (loaded[square[k]] = vector));
  });
  return loaded;
}

/** The element at each spot. It may load up to 15 bytes past the last. One spot's element fills the whole vector. */
export function loadLanes(writer: Writer, lane: Lane, spots: readonly Spot[]): Value {
  const [width, side] = [bytesOf(lane), VECTOR_BYTES / bytesOf(lane)];
  const vectors = sequence(vectorsFor(spots.length, lane), (k) => spots.slice(side * k, side * (k + 1)));
  const bytesOfSpot = ({ base, offset }: Spot): Spot[] => sequence(width, (k) => ({ base, offset: offset + k }));
  const parts = loadSquares(writer, width, vectors).map(
    (own, k) => own ?? writer.keep(loadVector(writer, vectors[k].flatMap(bytesOfSpot))),
  );
  return { lane, parts };
}

function storePiece(writer: Writer, piece: readonly (Spot & Byte)[]): void {
  const [{ length }, [{ base, offset, vector, at }]] = [piece, piece];
  if (length === VECTOR_BYTES) return writer.line(opWith("v128.store", [offset], base, assemble(writer, piece)));
  const isLane = at % length === 0 && piece.every((byte, k) => byte.vector === vector && byte.at === at + k);
  const [source, lane] = isLane ? [vector, at / length] : [assemble(writer, piece), 0];
  writer.line(opWith(`v128.store${8 * length}_lane`, [offset, lane], base, source));
}

/** Stores each point's parts side by side at its spot, and touches no other byte. Of two equal spots the later wins. */
export function storeLanes(writer: Writer, values: readonly Value[], spots: readonly Spot[]): void {
  const bytes = spots.flatMap(({ base, offset }, point) =>
    values.flatMap((value) => bytesAt(value, point)).map((byte, k) => ({ ...byte, base, offset: offset + k })),
  );
  for (const group of groupByBase(bytes)) {
    const own = group.filter(({ offset }, k) => offset !== group[k + 1]?.offset);
    for (let start = 0, size: number; start < own.length; start += size) {
      const isRun = (length: number): boolean => own[start + length - 1]?.offset === own[start].offset + length - 1;
      size = [VECTOR_BYTES, ...LANE_SIZES].find(isRun) as number;
      storePiece(writer, own.slice(start, start + size));
    }
  }
}

/** The spots of elements that lie `offsets` from their bases, which may be negative. */
export function spotsAt(writer: Writer, bases: readonly Code[], offsets: readonly number[]): Spot[] {
  const least = Math.min(0, ...offsets);
  const kept = new Map([...new Set(bases)].map((base) => [base, writer.keep(add(base, least), "i32", "at")]));
  return bases.map((base, k) => ({ base: kept.get(base) as Code, offset: offsets[k] - least }));
}
