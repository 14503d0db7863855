/** Runs kernels and checks with no generated code. */
import type { Place } from "../../../runtime/errors/error.js";
import { faults } from "../../../runtime/errors/faults.js";
import type { Check, Kernel } from "../../ir/program.js";
import type { Term } from "../../ir/term.js";
import { isDirect, readCell, writeCell } from "./cells.js";
import { boxOf, forEachTile, type Box, type Tile } from "./columns.js";
import type { Frame } from "./frame.js";

function errorOf(source: string, { fault, words, details, span }: Check, valueOf: (term: Term) => unknown): Error {
  const args = details.map((detail) => ("kind" in detail ? valueOf(detail) : detail.map(valueOf)));
  return (faults[fault] as (place: Place, ...args: unknown[]) => Error)({ source, span }, ...(words ?? []), ...args);
}

/** Throws the check's error if it fails. One of scalars passes if what is known does not decide it. */
export function runCheck(frame: Frame, source: string, check: Check): void {
  const { when, loops, filter, details } = check;
  if (!frame.known(when)) return;
  if (loops.length === 0) {
    if (frame.known(filter)) throw errorOf(source, check, (term) => frame.known(term));
    return;
  }
  const terms = [filter, ...details.flat()];
  forEachTile(frame, boxOf(frame, loops), terms, ({ columns, count }) => {
    const at = (columns[0] as Float64Array).indexOf(1);
    if (at >= 0 && at < count) throw errorOf(source, check, (term) => columns[terms.indexOf(term)][at]);
  });
}

/** Runs the part of a kernel that lies in `box`. */
export function runKernel(frame: Frame, kernel: Kernel, box: Box = boxOf(frame, kernel.loops)): void {
  const { filter, place, value, old } = kernel;
  const { cell } = place;
  const data = frame.data(place.slot) as unknown[];
  const isMove = old.length === 0 && isDirect(cell);
  const store = ({ columns: [flags, positions, ...parts], count, finish }: Tile): void => {
    const [[first], olds] = [parts, parts.slice(value.length)];
    for (let i = 0; i < count; i++) {
      const at = positions[i] as number;
      if (!flags[i]) continue;
      if (isMove) {
        data[at] = first[i];
        continue;
      }
      // Points may repeat, so each sees what the one before it has stored.
      for (let lane = 0; lane < olds.length; lane++) olds[lane][i] = readCell(data, cell, at, lane);
      finish(i);
      for (let lane = 0; lane < value.length; lane++) writeCell(data, cell, at, lane, parts[lane][i]);
    }
  };
  forEachTile(frame, box, [filter, place.args[0], ...value, ...old], store, old);
}
