/** The ratios to NumPy as bars on a logarithmic axis. The colours read on a light page and on a dark one. */
import { format, type Table } from "./table.js";

const [WIDTH, LEFT, RIGHT, TOP, ROW] = [720, 240, 660, 44, 26];
const [INK, FASTER, SLOWER] = ["#747d87", "#3383d6", "#d9730d"];

function text(x: number, y: number, anchor: string, content: string, isBold = false): string {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}"${isBold ? ' font-weight="600"' : ""}>${content}</text>`;
}

/** A bar for the last figure of each row. */
export function drawChart({ rows }: Table): string {
  const bars = rows
    .filter(([name]) => name !== "least")
    .map((row) => ({ name: String(row[0]), ratio: Number(row.at(-1)) }));
  const powers = bars.map(({ ratio }) => Math.log2(ratio));
  // The margin on the left is for the label of a bar that points that way.
  const [least, most] = [Math.floor(Math.min(0, ...powers) - 0.4), Math.ceil(Math.max(1, ...powers))];
  const xOf = (power: number): number => Math.round(LEFT + ((power - least) / (most - least)) * (RIGHT - LEFT));
  const bottom = TOP + ROW * bars.length;
  const grid = Array.from({ length: most - least + 1 }, (_, k) => least + k).flatMap((power) => [
    `<path d="M${xOf(power)} ${TOP - 4}V${bottom}" stroke="${INK}" opacity="${power === 0 ? 1 : 0.2}"/>`,
    text(xOf(power), bottom + 18, "middle", power === 0 ? "NumPy" : `${2 ** power}×`),
  ]);
  const marks = bars.flatMap(({ name, ratio }, k) => {
    const [y, from, to] = [TOP + ROW * k, xOf(0), xOf(powers[k])];
    const [isFaster, isMean] = [ratio >= 1, name === "geometric mean"];
    return [
      text(LEFT - 16, y + 16, "end", name, isMean),
      `<rect x="${Math.min(from, to)}" y="${y + 3}" width="${Math.abs(to - from)}" height="17" fill="${isFaster ? FASTER : SLOWER}"/>`,
      text(to + (isFaster ? 6 : -6), y + 16, isFaster ? "start" : "end", `${format(ratio)}×`, isMean),
    ];
  });
  const title = "Speed of ndidx relative to NumPy (further right is faster)";
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${bottom + 30}" width="${WIDTH}" role="img" font-family="system-ui, sans-serif" font-size="13" fill="${INK}">`,
    `<title>${title}</title>`,
    text(WIDTH / 2, 22, "middle", title, true),
    ...grid,
    ...marks,
    "</svg>\n",
  ].join("\n");
}
