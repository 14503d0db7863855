/** A program as one JavaScript function. */
import { TRUE } from "../../ir/build.js";
import type { Call, Input, Program } from "../../ir/program.js";
import { isList } from "../../ir/walk.js";
import { conditionsOf, writeCheck, writeKernel } from "./nest.js";
import { codeOf, dataName, slotName } from "./terms.js";
import { limitKernel, quote, Writer, type KernelText } from "./writer.js";

/** A longer list or record gets a line for each item, and a longer string a name. */
const MAX_WIDTH = 80;

function enclosed(open: string, items: readonly string[], close: string, indent: string): string {
  const line = items.join(", ");
  if (line.length <= MAX_WIDTH || !line.includes("{")) return open === "{" ? `{ ${line} }` : open + line + close;
  return `${open}\n${items.map((item) => `${indent}  ${item},\n`).join("")}${indent}${close}`;
}

function inputCode(writer: Writer, input: Input, indent: string): string {
  const inner = (item: Input): string => inputCode(writer, item, `${indent}  `);
  if (typeof input !== "object")
    return typeof input !== "string" ? String(input) : input.length > MAX_WIDTH ? writer.string(input) : quote(input);
  if (isList(input)) return enclosed("[", input.map(inner), "]", indent);
  switch (input.kind) {
    case "slot":
      if (!input.part) return slotName(writer, input.slot);
      return (
        dataName(writer, input.slot, input.part === "bits" ? "bits" : "data") +
        (input.part === "length" ? ".length" : "")
      );
    case "parameter":
      return input.field ? `${input.name}?.${input.field}` : input.name;
    case "object":
      return writer.object(input.name, input.value);
    case "record": {
      const fields = Object.entries(input.fields).filter(([, item]) => item !== undefined);
      return enclosed(
        "{",
        fields.map(([key, item]) => `${key}: ${inner(item)}`),
        "}",
        indent,
      );
    }
    case "array":
      return `new ${writer.use("Strided")}${enclosed("(", input.inputs.map(inner), ")", indent)}`;
    default:
      return codeOf(writer, [input])[0].text;
  }
}

function writeCall(writer: Writer, { when, routine, of, inputs, into, onDevice, waits }: Call): void {
  const code = (): string => {
    const owner = of ? writer.object(of.name, of.value) : onDevice && "device";
    const callee = owner ? `${waits ? "yield* " : ""}${owner}.${routine}` : writer.use(routine);
    const indent = "  ".repeat(writer.depth + 1);
    return (
      callee +
      enclosed(
        "(",
        inputs.map((input) => inputCode(writer, input, `${indent}  `)),
        ")",
        indent,
      )
    );
  };
  if (into && when === TRUE)
    return void writer.slots.set(into.slot, { ...into, name: writer.declare("const", into.name, code()) });
  const name = into && writer.declare("let", into.name, "false");
  writer.guard(conditionsOf(writer, when), () => writer.line(`${name ? `${name} = ` : ""}${code()};`));
  if (name) writer.slots.set(into.slot, { ...into, name });
}

/**
 * A program for a device is a generator, which yields what it waits for. One with the parameter `sourceText` does not
 * hold the text that its errors point into.
 */
export function printFunction({ source, parameters, stages }: Program, name: string): KernelText {
  const writer = new Writer();
  limitKernel(stages.length, "checks");
  for (const stage of stages) {
    if (stage.kind === "kernel") writeKernel(writer, stage);
    else if (stage.kind === "check")
      writeCheck(writer, stage, parameters.includes("sourceText") ? "sourceText" : writer.string(source));
    else if (stage.kind === "call") writeCall(writer, stage);
    else
      writer.guard(conditionsOf(writer, stage.when), () =>
        writer.line(`return ${inputCode(writer, stage.result, "  ")};`),
      );
  }
  return writer.finish(
    `function${parameters.includes("device") ? "*" : ""} ${name}(${["source", "operands", ...parameters].join(", ")})`,
  );
}
