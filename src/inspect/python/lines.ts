/** A Python script as lines of a given width. */
import { widthOf, wrap, type Style } from "../layout.js";
import type { PythonCode } from "./script.js";

const HANG = 4;

/** A text up to and with a comma, and how many brackets are open at that comma. */
interface Piece {
  readonly text: string;
  readonly depth: number;
}

function piecesOf(value: string): Piece[] {
  let depth = 0;
  // A last argument of one word stays on the line of the one before it.
  return value.split(/(?<=,) (?![\w.:-]+[)\]])/).map((text) => {
    depth += text.replace(/[^([]/g, "").length - text.replace(/[^)\]]/g, "").length;
    return { text, depth };
  });
}

/** The texts between which a line may break. What stands inside brackets is parted only if it fills more than a line. */
function wordsOf(pieces: readonly Piece[], width: number, depth: number = 1): string[] {
  const groups: Piece[][] = [[]];
  for (const [k, piece] of pieces.entries()) {
    groups[groups.length - 1].push(piece);
    if (piece.depth <= depth && k < pieces.length - 1) groups.push([]);
  }
  return groups.flatMap((group) => {
    const text = group.map((piece) => piece.text).join(" ");
    return group.length === 1 || widthOf(text) <= width ? text : wordsOf(group, width, depth + 1);
  });
}

export function pythonLines({ remarks, imports, assignments }: PythonCode, { paint, width }: Style): string[] {
  const lines = assignments.flatMap(({ target, value }) => {
    const [first, ...rest] = piecesOf(value);
    return wrap(wordsOf([{ ...first, text: `${target} = ${first.text}` }, ...rest], width - HANG), width, HANG);
  });
  return [...remarks.map((remark) => paint("faint", `# ${remark}`)), ...imports, ...lines];
}
