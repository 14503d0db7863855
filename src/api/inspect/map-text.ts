/** An access map as text: the checks and masks that come first, then the position of each element. */
import { coordinatesOf } from "../../lower/build.js";
import { programOf } from "../../lower/lower.js";
import type { Stage } from "../../lower/program.js";
import type { Term } from "../../lower/term.js";
import { shorten, table, type Style } from "./layout.js";
import { Notation } from "./notation.js";
import type { Subject } from "./subject.js";

function loopsText(notation: Notation, shape: readonly Term[]): string {
  return shape.map((size, axis) => `i${axis} < ${notation.text(size)}`).join(", ");
}

/** A check that is known to pass has no rows. */
function stageRows(notation: Notation, source: string, stage: Stage): string[][] {
  const loops = stage.shape.length > 0 ? [["", `for ${loopsText(notation, stage.shape)}`]] : [];
  if (stage.kind === "mask") return [["filter", `mask${stage.id} = ${notation.text(stage.condition)}`], ...loops];
  const [when, fails] = [notation.text(stage.when), notation.text(stage.fails)];
  if (when === "0" || fails === "0") return [];
  const rule = `${shorten(source.slice(...stage.span), 24)}: ${stage.fault} if ${fails}`;
  return [["check", rule], ...loops, ...(when === "1" ? [] : [["", `when ${when}`]])];
}

export function mapText(subject: Subject, { paint }: Style): string {
  const { map, stages, source } = programOf(subject.plan);
  const notation = new Notation(subject);
  const parts = [
    ...coordinatesOf(map.shape).map((index, axis) => ({ index, stride: map.strides[axis] })),
    ...map.lookups,
  ].filter(({ stride }) => notation.text(stride) !== "0");
  const rows = [
    ...stages.flatMap((stage) => stageRows(notation, source, stage)),
    ...(map.shape.length > 0 ? [["for", loopsText(notation, map.shape)]] : []),
    ["position", notation.text(map.offset)],
    ...parts.map(({ index, stride }) => ["", `+ ${notation.product(stride, index)}`]),
    ...(map.inside ? [["only if", notation.text(map.inside)]] : []),
    subject.op ? [subject.op, `at each position of ${subject.root}.data`] : ["gives", `a ${map.gives}`],
  ];
  const definitions = notation
    .definitionsFor(rows.flat().join(" "))
    .map(([name, formula], k) => [k === 0 ? "where" : "", `${name} = ${formula}`]);
  return table(
    [...rows, ...definitions].map(([label, text]) => [label && paint("title", label), text]),
    2,
  ).join("\n");
}
