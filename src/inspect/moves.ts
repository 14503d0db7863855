/** Says why the broadcast axes of index arrays moved to the front. */
import type { Item } from "../lower/indexing/items.js";
import { moveOf } from "../lower/indexing/placement.js";
import type { Subscript } from "../lower/indexing/subscript.js";
import { itemText } from "./axes.js";
import { shorten, wrap, type Style } from "./layout.js";

function listed(parts: readonly string[]): string {
  return parts.length > 1 ? `${parts.slice(0, -1).join(", ")} and ${parts[parts.length - 1]}` : parts[0];
}

/** Undefined if they did not move. */
export function whyMoved(source: string, { items, mode = "numpy" }: Subscript): string | undefined {
  const move = moveOf(items, mode);
  if (!move) return undefined;
  const quoted = (item: Item): string => `\`${shorten(itemText(source, item, items), 24)}\``;
  const what = `the broadcast axes of ${listed([...new Set(move.arrays.map(quoted))])} go to the front, because`;
  if (move.cause === "vindex") return `${what} the mode is vindex, which always puts them there.`;
  const { by, integers } = move;
  const parts = listed(by.map((item) => (item.kind === "slice" ? "the slice " : "") + quoted(item)));
  const sentences = [`${what} ${parts} ${by.length > 1 ? "stand" : "stands"} between the index arrays.`];
  if (integers.length > 0) {
    const names = listed(integers.map(quoted));
    sentences.push(
      integers.length > 1
        ? `The integers ${names} count as index arrays here.`
        : `The integer ${names} counts as an index array here.`,
    );
  }
  if (by.every(({ kind, taken }) => kind === "ellipsis" && taken === 0))
    sentences.push("The `...` parts them even though it stands for no axis.");
  return sentences.join(" ");
}

export function movedLines(why: string | undefined, { paint, width }: Style): string[] {
  return why ? wrap([paint("title", "moved:"), ...why.split(" ")], width, 2) : [];
}
