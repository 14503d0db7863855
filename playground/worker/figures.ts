/** What is drawn of a lone subscript: the source with its picks, and the result with where each cell came from. */
import { sizeOf } from "../../runtime/array/layout.js";
import type { Strided } from "../../runtime/array/strided.js";
import type { Report } from "../../src/inspect/report.js";
import type { Figure, Outputs } from "../messages.js";
import { count, elementText, gridOf, isDrawnAsImage, sentences, typeText, type Drawing } from "./drawing.js";
import { fitsImage, imageOf } from "./images.js";
import type { Resolved } from "./operands.js";

interface Reading {
  readonly report: Report;
  readonly root: Strided;
  readonly result: Strided;
  /** For each element of the result, which of the root's it is, or -1. */
  readonly positions: Int32Array;
}

function sourceFigure({ report, root, positions }: Reading, isImage: boolean, remark?: string): Figure {
  const size = sizeOf(root.shape);
  const [counts, orders] = [new Uint32Array(size), new Uint32Array(size)];
  let distinct = 0;
  for (let order = 0; order < positions.length; order++) {
    if (positions[order] < 0 || counts[positions[order]]++ > 0) continue;
    orders[positions[order]] = order;
    distinct++;
  }
  const drawing: Drawing = isImage
    ? { image: imageOf(root, counts), note: "" }
    : gridOf(report.root, root, (position) => ({
        position,
        pick: counts[position] > 0 ? { order: orders[position], count: counts[position] } : undefined,
      }));
  const numbered = !isImage && distinct > 0 ? ", numbered in the order of the result" : "";
  const note = sentences(`${count(distinct)} of ${count(size)} picked${numbered}.`, drawing.note, remark);
  return { ...drawing, note, type: `${report.root}: ${typeText(root)}` };
}

function resultFigure({ report, root, result, positions }: Reading, isImage: boolean): Figure {
  const drawing: Drawing = isImage
    ? { image: imageOf(result), note: "" }
    : gridOf("result", result, (flat) => {
        const position = positions[flat];
        const from = position < 0 ? "filled: out of bounds" : elementText(report.root, position, root);
        return { position, isCopied: position >= 0, origin: `${elementText("result", flat, result)} is ${from}` };
      });
  const isView = report.links.every(({ gives }) => gives === "view");
  const moves = report.links.map(({ moved }) => moved?.replace(/^t/, "T").replace(/`(.*?)`/g, "“$1”"));
  const note = sentences(isView ? "A view: nothing is copied." : "A copy.", ...moves, drawing.note);
  return { ...drawing, note, type: typeText(result) };
}

export function figuresOf(reading: Reading, operand?: Resolved): Pick<Outputs, "sources" | "results"> {
  const isImage = isDrawnAsImage(reading.root, operand?.isImage);
  return {
    sources: [sourceFigure(reading, isImage, operand?.remark)],
    results: [resultFigure(reading, isImage && fitsImage(reading.result))],
  };
}
