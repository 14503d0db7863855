/** A report as text for people. */
import { formatShape, sizeOf } from "../../runtime/array/layout.js";
import type { ItemReport } from "./axes.js";
import { gridLines } from "./grid.js";
import { indent, paragraphs, PLAIN, shorten, table, wrap, type Style } from "./layout.js";
import { movedLines } from "./moves.js";
import { pythonLines } from "./python/lines.js";
import type { LinkReport, Report, Shape } from "./report.js";
import { stepLines } from "./steps-text.js";

const KINDS: Record<ItemReport["kind"], string> = {
  integer: "integer",
  slice: "slice",
  ellipsis: "ellipsis",
  newaxis: "new axis",
  array: "index array",
  mask: "mask",
  rest: "taken whole",
};

function axesCells(axes: readonly number[], shape: Shape, { paint }: Style): string[] {
  if (axes.length === 0) return [paint("faint", "none"), ""];
  const sizes = axes.map((axis) => shape[axis] ?? "?").join("×");
  return [`${axes.length > 1 ? "axes" : "axis"} ${axes.join(", ")}`, paint("faint", `(${sizes})`)];
}

function itemLines({ items, input, output }: LinkReport, style: Style): string[] {
  const { paint } = style;
  const rows = items.map(({ text, kind, takes, gives }) => [
    kind === "rest" ? paint("faint", "(the rest)") : paint("item", shorten(text, 24)),
    KINDS[kind],
    axesCells(takes, input, style).join(" "),
    axesCells(gives, output, style).join(" "),
  ]);
  return table([["item", "is", "takes (size)", "gives (size)"].map((text) => paint("faint", text)), ...rows], 3);
}

function itemsSection({ links }: Report, style: Style): string[] {
  return paragraphs(
    links.map((link, k) => {
      const which = links.length > 1 ? ` of subscript ${k + 1}` : "";
      const shapes = `${formatShape(link.input)} → ${formatShape(link.output)}`;
      const moved = movedLines(link.moved, { ...style, width: style.width - 2 });
      return [`${style.paint("title", `items${which}:`)} ${shapes}`, ...indent([...itemLines(link, style), ...moved])];
    }),
  );
}

function outcome({ links, root, op }: Report): string {
  if (op) return `the elements of ${root} that ${op} updates`;
  if (links.every(({ gives }) => gives === "view")) return `a view of ${root}: nothing is copied`;
  const isScalar = links.every(({ gives }) => gives !== "copy");
  return `a copy, as ${isScalar ? "integers alone pick one element" : "the index has an array or a mask"}`;
}

function picksSection({ picks, root, links }: Report, style: Style): string[] {
  const heading = (text: string): string[] =>
    wrap([style.paint("title", "picks:"), ...text.split(" ")], style.width, 2);
  if (picks.kind === "large") return [];
  if (picks.kind === "unknown") {
    return heading(`not drawn: they depend on ${picks.needs} of ${picks.names.join(" and ")} that were not given`);
  }
  const shape = links[0].input as number[];
  const inside = picks.positions.filter((position) => position >= 0);
  const [distinct, outside] = [new Set(inside).size, picks.positions.length - inside.length];
  const remarks = [
    `${distinct} of ${sizeOf(shape)}${distinct > 0 ? ", numbered in the order of the result" : ""}`,
    ...(distinct < inside.length ? ["+ is picked again later"] : []),
    ...(outside > 0 ? [`${outside} out of bounds`] : []),
  ];
  const isDrawn = shape.length > 0 && sizeOf(shape) > 0;
  const grid = isDrawn ? gridLines(root, shape, picks.positions, { ...style, width: style.width - 2 }) : [];
  return [...heading(remarks.join("; ")), ...indent(grid)];
}

export function reportText(report: Report, style: Style = PLAIN): string {
  const { paint } = style;
  return paragraphs([
    itemsSection(report, style),
    [paint("title", "steps:"), ...indent(stepLines(report.links, style))],
    [`${paint("title", "result:")} ${paint("mark", report.dtype + formatShape(report.shape))}, ${outcome(report)}`],
    // Python takes no indentation in what is pasted.
    [paint("title", "in TensorFlow:"), ...pythonLines(report.tensorflow, style)],
    picksSection(report, style),
  ]).join("\n");
}
