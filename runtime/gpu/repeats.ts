/** Puts stores to repeated positions in C order, which threads do not keep by themselves. It works on whole rows. */
import type { Block } from "./block.js";
import type { Call } from "./call.js";
import { dispatch, type Dispatch } from "./dispatch.js";
import { entryPoint, forEachPoint } from "./prelude.js";
import { buffersOf, keyedOf, sortByKey, type Keyed } from "./sort.js";

/** A scatter that is ready to be dispatched. Its points are `outer × rows × inner`. */
export interface Rows extends Omit<Dispatch, "end" | "writes"> {
  readonly target: GPUBuffer;
  readonly outer: number;
  readonly rows: number;
  readonly inner: number;
  /** The lowest position that it can store to, and how many there are from that to the highest. */
  readonly low: number;
  readonly span: number;
}

/** The key of a row that stores nothing. */
const NOWHERE = "0xffffffff";

const KEYED = `@group(0) @binding(3) var<storage, read_write> rowKeys: array<u32>;
@group(0) @binding(4) var<storage, read_write> rowPlaces: array<i32>;`;

/** A row's key is the position of its first point. */
const LOCATE = `${KEYED}

var<private> located: u32;

fn isWanted(n: i32, at: i32) -> bool {
  located = u32(at);
  return false;
}

${forEachPoint(
  "locateRows",
  "  let inner = i32(params[1].x);",
  `    located = ${NOWHERE};
    if (!hasFailed()) { visit(n * inner, n * inner + 1); }
    rowKeys[n] = located;
    rowPlaces[n] = n;`,
)}`;

/** Each of these leaves a 1 in `isLast` for the last row at each position, and a 0 for the others. */
const CLAIM = `@group(0) @binding(2) var<storage, read_write> isLast: array<u32>;
@group(0) @binding(3) var<storage, read_write> claims: array<atomic<i32>>;
@group(0) @binding(4) var<storage, read> keys: array<u32>;

${[
  ["reset", "atomicStore(claim, 0);"],
  ["raise", "atomicMax(claim, n);"],
  ["mark", "isLast[n] = u32(atomicLoad(claim) == n);"],
]
  .map(([name, action]) =>
    forEachPoint(
      name,
      "  let low = params[1].x;",
      `    let key = keys[n];
    if (key == ${NOWHERE}) { continue; }
    let claim = &claims[key - low];
    ${action}`,
    ),
  )
  .join("\n\n")}`;

const MARK_SORTED = `@group(0) @binding(2) var<storage, read_write> isLast: array<u32>;
@group(0) @binding(3) var<storage, read> keys: array<u32>;
@group(0) @binding(4) var<storage, read> places: array<i32>;

${forEachPoint(
  "main",
  "  let last = i32(header.y) - 1;",
  "    isLast[places[n]] = u32((n == last) | (keys[n] != keys[min(n + 1, last)]));",
)}`;

const STORE_LAST = `@group(0) @binding(3) var<storage, read_write> isLast: array<u32>;

var<private> rowSizes: vec2u;

fn isWanted(n: i32, at: i32) -> bool { return isLast[u32(n) / rowSizes.x % rowSizes.y] != 0; }

${entryPoint(
  "storeLast",
  "  rowSizes = params[1].xy;\n  if (points.x < points.y && !hasFailed()) { visit(points.x, points.y); }",
)}`;

/**
 * The sorted rows are cut into pieces, so that no thread has a long loop. In turn 0, a thread starts at the first row of
 * a position and stops at the end of its piece. In each later turn, a thread takes a position through one more piece.
 */
const STORE_SORTED = `${KEYED}

fn isWanted(n: i32, at: i32) -> bool { return true; }

${entryPoint(
  "storeSorted",
  `  if (points.x >= points.y || hasFailed()) { return; }
  let inner = i32(params[1].x);
  let rows = i32(params[1].y);
  let piece = i32(params[1].z);
  let turn = i32(params[1].w);
  let starts = select(rows, (rows - 1) / piece + 1 - turn, turn > 0);
  let column = points.x / inner / starts * rows * inner + points.x % inner;
  let first = select(points.x / inner % starts, (points.x / inner % starts + turn) * piece, turn > 0);
  let key = rowKeys[first];
  // The first row of the position has to lie after the row \`before\`, and no later than the row \`latest\`.
  let before = first - turn * piece - 1;
  let latest = select(first, before + piece, turn > 0);
  if (key == ${NOWHERE} || rowKeys[latest] != key || (before >= 0 && rowKeys[before] == key)) { return; }
  let end = min((first / piece + 1) * piece, rows);
  for (var k = first; k < end && rowKeys[k] == key; k++) {
    let n = column + rowPlaces[k] * inner;
    visit(n, n + 1);
  }`,
)}`;

/** A table of claims may have this many entries for each point, or else this many in all. A larger one is not worth it. */
const CLAIMS = { perPoint: 8, always: 2 ** 20 };

/** A piece has as many rows as take this many rounds. */
const PIECE_ROUNDS = 2 ** 13;

function located(call: Call, job: Rows): Keyed {
  const { code, target, rows, inner } = job;
  const keyed = keyedOf(call, rows);
  const writes = [target, ...buffersOf(keyed)];
  dispatch(call.device, {
    ...job,
    code: `${code}\n\n${LOCATE}`,
    entry: "locateRows",
    end: rows,
    extra: [inner],
    writes,
  });
  return keyed;
}

function lastRows(call: Call, job: Rows): Block {
  const [{ device }, { outer, rows, inner, low, span }] = [call, job];
  let keyed = located(call, job);
  const isLast = call.temporary(4 * rows);
  if (span <= Math.min(Math.max(CLAIMS.perPoint * outer * rows * inner, CLAIMS.always), device.maxBytes / 4)) {
    const claims = call.temporary(4 * span);
    const buffers = { writes: [isLast.buffer, claims.buffer], reads: [keyed.keys.buffer] };
    for (const entry of ["reset", "raise", "mark"])
      dispatch(device, { code: CLAIM, entry, end: rows, extra: [low], ...buffers });
    call.release(claims);
  } else {
    keyed = sortByKey(call, keyed, 1, rows);
    dispatch(device, { code: MARK_SORTED, end: rows, writes: [isLast.buffer], reads: buffersOf(keyed) });
  }
  call.release(keyed.keys, keyed.places);
  return isLast;
}

/** Stores only the last row of each position. */
export function storeLast(call: Call, job: Rows): void {
  const { code, target, outer, rows, inner } = job;
  const isLast = lastRows(call, job);
  const own = { code: `${code}\n\n${STORE_LAST}`, entry: "storeLast", writes: [target, isLast.buffer, undefined] };
  dispatch(call.device, { ...job, ...own, end: outer * rows * inner, extra: [inner, rows] });
  call.release(isLast);
}

/** Stores the rows of each position one after the other. */
export function storeInOrder(call: Call, job: Rows): void {
  const { code, target, outer, rows, inner } = job;
  const sorted = sortByKey(call, located(call, job), 1, rows);
  const own = { code: `${code}\n\n${STORE_SORTED}`, entry: "storeSorted", writes: [target, ...buffersOf(sorted)] };
  const piece = Math.ceil(PIECE_ROUNDS / (job.rounds ?? 1));
  const pieces = Math.ceil(rows / piece);
  for (let turn = 0; turn < pieces; turn++) {
    const end = outer * (turn > 0 ? pieces - turn : rows) * inner;
    dispatch(call.device, { ...job, ...own, end, perThread: 1, extra: [inner, rows, piece, turn] });
  }
  call.release(sorted.keys, sorted.places);
}
