/** A plan as an access map: the checks and masks that come first, then the position of each element. */
import { positionOf } from "../ir/affine.js";
import { TRUE, ZERO } from "../ir/build.js";
import { Notation } from "../ir/notation.js";
import { loopsText, withDefinitions } from "../ir/print.js";
import type { Loop, Stage } from "../ir/program.js";
import { SOURCE } from "../ir/term.js";
import { selectionOf } from "../lower/lower.js";
import { isView } from "../lower/statements/read.js";
import { shorten, table, type Style } from "./layout.js";
import { legendOf, type Subject } from "./subject.js";

export function mapText(subject: Subject, { paint }: Style): string {
  const { plan } = subject;
  const legend = withDefinitions(plan, legendOf(subject));
  const notation = new Notation(legend);
  const loopRows = (label: string, start: string, loops: readonly Loop[]): string[][] =>
    loops.length > 0 ? [[label, start + loopsText(notation, legend, loops)]] : [];

  /** A check that is known to pass has no rows. */
  const stageRows = (stage: Stage): string[][] => {
    if (stage.kind === "call" || stage.kind === "return") return [];
    const loops = loopRows("", "for ", stage.loops);
    if (stage.kind === "kernel") {
      const { slot, cell } = stage.place;
      return [
        [cell === "bit" ? "filter" : "store", `${legend.nameOf(slot)} = ${notation.text(stage.value[0])}`],
        ...loops,
      ];
    }
    const [when, fails] = [notation.text(stage.when), notation.text(stage.filter)];
    if (when === "0" || fails === "0") return [];
    const rule = `${shorten(plan.source.slice(...stage.span), 24)}: ${stage.fault} if ${fails}`;
    return [["check", rule], ...loops, ...(when === "1" ? [] : [["", `when ${when}`]])];
  };

  const { loops, coordinates, inside } = selectionOf(plan);
  const { offset, strides, lookups } = positionOf(SOURCE, coordinates);
  const parts = [
    ...loops.map(({ variable }) => ({ index: variable, stride: strides.get(variable) ?? ZERO })),
    ...lookups,
  ];
  const rows = [
    ...plan.stages.flatMap(stageRows),
    ...loopRows("for", "", loops),
    ["position", notation.text(offset)],
    ...parts
      .filter(({ stride }) => notation.text(stride) !== "0")
      .map(({ index, stride }) => ["", `+ ${notation.product(stride, index)}`]),
    ...(inside === TRUE ? [] : [["only if", notation.text(inside)]]),
    subject.op
      ? [subject.op, `at each position of ${subject.root}.data`]
      : ["gives", `a ${isView(plan) ? "view" : "copy"}`],
  ];
  const definitions = notation
    .definitionsFor(rows.flat().join(" "))
    .map(([name, formula], k) => [k === 0 ? "where" : "", `${name} = ${formula}`]);
  return table(
    [...rows, ...definitions].map(([label, text]) => [label && paint("title", label), text]),
    2,
  ).join("\n");
}
