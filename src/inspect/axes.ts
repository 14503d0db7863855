/** Which axes each item takes and gives. It follows the plan's steps, and so has no rule of placement of its own. */
import type { StepDescription } from "../lower/indexing/describe.js";
import { slicedRank, type Item } from "../lower/indexing/items.js";
import type { Step } from "../lower/indexing/plan.js";
import { range, type Subscript } from "../lower/indexing/subscript.js";
import { printNode } from "../parser/print.js";

export interface ItemReport {
  /** As written. The axes that no item takes are a last one, of the kind `rest` and with no text. */
  readonly text: string;
  readonly kind: Item["kind"] | "rest";
  /** Axes of the subscript's input. */
  readonly takes: readonly number[];
  /** Axes of the subscript's result. Index arrays that broadcast together give the same ones. */
  readonly gives: readonly number[];
}

/** For each axis, the items that give it. */
type Owners = readonly (readonly number[])[];

function merge(owners: Owners, first: number, count: number, rankAfter: number): Owners {
  const shared = owners.slice(first, first + count).flat();
  return owners.toSpliced(first, count, ...range(rankAfter - owners.length + count).map(() => shared));
}

function follow(owners: Owners, step: Step, rankAfter: number): Owners {
  switch (step.op) {
    case "StridedSlice":
      return owners;
    case "Transpose":
      return step.perm.map((axis) => owners[axis]);
    case "GatherNd":
      return merge(owners, 0, step.indices.length, rankAfter);
    case "BooleanMask":
      return merge(owners, step.axis, step.mask.shape.length, rankAfter);
  }
}

/** The items that one call such as `np.ix_(r, c)` makes all have its place, so they are told apart in print. */
export function itemText(source: string, { node }: Item, items: readonly Item[]): string {
  const isShared = items.filter((other) => other.node.span[0] === node.span[0]).length > 1;
  return isShared ? printNode(node) : source.slice(...node.span);
}

/** `rank` is that of the subscript's input, and `described` are its steps. */
export function itemReports(
  source: string,
  { items, steps }: Subscript,
  rank: number,
  described: readonly StepDescription[],
): ItemReport[] {
  const taken = items.reduce((sum, item) => sum + item.taken, 0);
  const sliced: Owners = [...items.map((item) => slicedRank([item])), rank - taken].flatMap((count, k) =>
    range(count).map(() => [k]),
  );
  const owners = steps.reduce((before, step, k) => follow(before, step, described[k].shape.length), sliced);
  const given = (k: number): number[] => owners.flatMap((own, axis) => (own.includes(k) ? axis : []));
  const written = items.map((item, k): ItemReport => {
    return {
      text: itemText(source, item, items),
      kind: item.kind,
      takes: range(item.taken, item.axis),
      gives: given(k),
    };
  });
  if (taken === rank) return written;
  return [...written, { text: "", kind: "rest", takes: range(rank - taken, taken), gives: given(items.length) }];
}
