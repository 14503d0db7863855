/** The steps of a plan as text, with each bit of a mask under its item. */
import { formatShape } from "../../runtime/array/layout.js";
import { MASK_NAMES } from "../lower/indexing/decode.js";
import type { StepDescription } from "../lower/indexing/describe.js";
import { hasBit } from "../lower/indexing/slice-step.js";
import type { ItemReport } from "./axes.js";
import { indent, shorten, table, wrap, type Style } from "./layout.js";
import type { LinkReport } from "./report.js";
import { listText } from "./python/code.js";
import { snakeCase } from "./tensorflow.js";

const COLUMN = 16;

type Slice = Extract<StepDescription, { op: "StridedSlice" }>;

/** A mask has an entry for each axis that it covers. */
function headings(items: readonly ItemReport[]): string[] {
  return items.flatMap(({ kind, text, takes }) => {
    if (kind === "rest") return [];
    return kind === "mask" && takes.length > 0 ? takes.map(() => text) : [text];
  });
}

function sliceTable(step: Slice, items: readonly ItemReport[], { paint }: Style): string[] {
  const count = step.begin.length;
  if (count === 0) return [];
  const lists = (["begin", "end", "strides"] as const).map((name) => [
    name,
    ...step[name].map((bound) => shorten(String(bound), COLUMN)),
  ]);
  const masks = MASK_NAMES.map((name) => {
    const mask = BigInt(step[name]);
    const bits = step.begin.map((_, k) => (hasBit(mask, k) ? paint("mark", "1") : paint("faint", "0")));
    return [snakeCase(name), ...bits, `= 0b${mask.toString(2).padStart(count, "0")} = ${mask}`];
  });
  const heading = ["", ...headings(items).map((text) => paint("item", shorten(text, COLUMN)))];
  return table([heading, ...lists, ...masks], 2, (column) => column > 0 && column <= count);
}

function settingsOf(step: StepDescription): string {
  switch (step.op) {
    case "StridedSlice":
      return "";
    case "Transpose":
      return ` perm=${listText(step.perm)}`;
    case "GatherNd":
      return ` indices=${listText(step.indices)}`;
    case "BooleanMask":
      return ` mask=${step.mask} axis=${step.axis}`;
  }
}

export function stepLines(links: readonly LinkReport[], style: Style): string[] {
  return links
    .flatMap(({ steps, items }) => steps.map((step) => ({ step, items })))
    .flatMap(({ step, items }, k) => [
      `${k + 1}. ${step.op}${settingsOf(step)} → ${formatShape(step.shape)}`,
      ...(step.op === "StridedSlice" ? indent(sliceTable(step, items, style), 3) : []),
    ]);
}

/** A line for each step, with only the masks that are not 0. */
export function briefStepLines(steps: readonly StepDescription[], { width }: Style): string[] {
  const fieldsOf = (step: Slice): string[] => [
    ...(["begin", "end", "strides"] as const).map((name) => `${name}=${listText(step[name])}`),
    ...MASK_NAMES.flatMap((name) => (step[name] ? `${snakeCase(name)}=${step[name]}` : [])),
  ];
  return steps.flatMap((step) => {
    const fields = step.op === "StridedSlice" ? fieldsOf(step) : [];
    return wrap([step.op + settingsOf(step), ...fields, `→ ${formatShape(step.shape)}`], width, 2);
  });
}
