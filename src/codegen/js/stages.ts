/** The work before the access map: checks, and masks. */
import { TUNED_FROM } from "../../../runtime/loops/types.js";
import type { Check, ConditionTerms, MaskStage, Program, ViewTerms } from "../../lower/program.js";
import { countName, forShape } from "./loops.js";
import { array, factor } from "./syntax.js";
import { codeOf, listCode, maskName, scalarName, viewCode } from "./terms.js";
import { limitKernel, quote, type Writer } from "./writer.js";

/** The key of the expression's text, which is quoted once however many checks point into it. */
const TEXT = Symbol("text");

function writeCheck(writer: Writer, source: string, { when, shape, fails, fault, details, span, range }: Check): void {
  const conditions = when.kind === "constant" ? [] : [factor(codeOf(writer, [when])[0])];
  if (range) {
    const isClear = `${writer.use("allWithin")}(${viewCode(writer, range.indices)}, ${scalarName(writer, "size", range.size)})`;
    conditions.push(`!(${countName(writer, shape)} >= ${TUNED_FROM} && ${isClear})`);
  }
  const text = writer.find(TEXT) ?? writer.constant("text", quote(source), 0, TEXT);
  const place = `{ source: ${text}, span: [${span.join(", ")}] }`;
  writer.when(conditions, () =>
    forShape(writer, shape, () => {
      const codes = codeOf(writer, [fails].concat(...details));
      let next = 1;
      const args = details.map(
        (detail) => `, ${("kind" in detail ? codes[next++] : array(codes.slice(next, (next += detail.length)))).text}`,
      );
      writer.when([codes[0].text], () =>
        writer.line(`throw ${writer.use(`${fault}Error`)}(${place}${args.join("")});`),
      );
    }),
  );
}

function conditionCode(writer: Writer, condition: ConditionTerms): string {
  const view = (terms: ViewTerms): string => viewCode(writer, terms);
  switch (condition.op) {
    case "mask":
      return `{ op: "mask", view: ${view(condition.view)} }`;
    case "~":
      return `{ op: "~", of: ${conditionCode(writer, condition.of)} }`;
    case "&":
    case "|":
    case "^":
      return `{ op: "${condition.op}", left: ${conditionCode(writer, condition.left)}, right: ${conditionCode(writer, condition.right)} }`;
    default: {
      const { op, left, right } = condition;
      return `{ op: "${op}", left: ${view(left)}, right: ${"kind" in right ? scalarName(writer, "limit", right) : view(right)} }`;
    }
  }
}

function writeMask(writer: Writer, { id, shape, condition, vector }: MaskStage): void {
  const mask = maskName(id);
  const sizes = writer.constant(`${mask}Shape`, listCode(writer, shape), 0);
  const total = countName(writer, shape);
  writer.line(`let ${mask};`);
  if (vector) {
    writer.when([`${total} >= ${TUNED_FROM}`], () => {
      const described = writer.declare("const", "condition", conditionCode(writer, vector));
      writer.line(`${mask} = ${writer.use("testMask")}(${sizes}, ${described});`);
    });
  }
  writer.when(vector ? [`!${mask}`] : [], () => {
    const bits = writer.declare("const", "bits", `${writer.use("allocateZeros")}("int32", Math.ceil(${total} / 32))`);
    const bit = writer.declare("let", "bit", "0");
    forShape(writer, shape, () =>
      writer.line(`${bits}[${bit} >>> 5] |= ${factor(codeOf(writer, [condition])[0])} << ${bit}++;`),
    );
    writer.line(`${mask} = ${writer.use("maskOf")}(${sizes}, ${bits});`);
  });
}

export function writeStages(writer: Writer, { source, stages }: Program): void {
  limitKernel(stages.length, "checks");
  for (const stage of stages) {
    if (stage.kind === "check") writeCheck(writer, source, stage);
    else writeMask(writer, stage);
  }
}
