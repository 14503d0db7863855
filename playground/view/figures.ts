/** The sources and the results, as tables or as images. */
import type { Cell, Figure, Outputs, Panel } from "../messages.js";
import { byId, element } from "./dom.js";
import { trace } from "./trace.js";

function cellOf({ text, position, pick, origin, isCopied, lines }: Cell): HTMLElement {
  const cell = element("td", {}, text);
  cell.dataset.position = String(position);
  cell.classList.toggle("picked", pick !== undefined || isCopied === true);
  if (lines) cell.dataset.lines = lines.join();
  if (pick) cell.dataset.order = String(pick.order);
  if (pick && pick.count > 1) cell.dataset.repeats = String(pick.count);
  if (origin) [cell.dataset.origin, cell.tabIndex] = [origin, -1];
  return cell;
}

function tableOf({ title, rows }: Panel, rank: number): HTMLElement {
  const heading = (scope: string, text: number | string): HTMLElement => element("th", { scope }, String(text));
  const line = (label: number | string, cells: readonly HTMLElement[]): HTMLElement =>
    element("tr", {}, ...(rank > 1 ? [heading("row", label)] : []), ...cells);
  const columns = rows[0].map((_, x) => heading("col", x));
  const table = element("table", {}, ...rows.map((row, y) => line(y, row.map(cellOf))));
  if (rank > 0) table.prepend(line("", columns));
  if (title) table.prepend(element("caption", {}, title));
  return table;
}

function canvasOf(image: ImageData, ariaLabel: string): HTMLElement {
  const canvas = element("canvas", { width: image.width, height: image.height, role: "img", ariaLabel });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
  return canvas;
}

function figureOf(id: string, { type, note, image, grid }: Figure): HTMLElement {
  const tables = grid?.panels.map((panel) => tableOf(panel, grid.rank)) ?? [];
  return element(
    "figure",
    {},
    element("figcaption", {}, type),
    element("div", { className: "array" }, ...(image ? [canvasOf(image, `The ${id} as an image`)] : tables)),
    element("p", { className: "note" }, note),
  );
}

export function showFigures({ sources, results }: Outputs): void {
  byId("source").replaceChildren(...sources.map((figure) => figureOf("source", figure)));
  byId("result").replaceChildren(...results.map((figure) => figureOf("result", figure)));
  byId("result").querySelector("td[data-origin]")?.setAttribute("tabindex", "0");
  trace(null);
}
