/** The kernel that reads: a view, or a copy of the selected elements. */
import { DTYPES } from "../../../runtime/dtypes.js";
import type { Program } from "../../lower/program.js";
import { writeNest } from "./nest.js";
import { writeStages } from "./stages.js";
import { conditional, atom } from "./syntax.js";
import { codeOf, dataName, listCode, scalarName } from "./terms.js";
import { Writer, type KernelText } from "./writer.js";

function writeCopy(writer: Writer, program: Program): void {
  const { dtype, shape, inside } = program.map;
  const data = dataName(writer, -1);
  const fill = inside && writer.constant("fill", `${writer.use("fillOf")}("${dtype}", options?.fill)`);
  const sizes = writer.declare("const", "shape", listCode(writer, shape));
  writer.line(`const out = ${writer.use("resultStorage")}("${dtype}", ${sizes}, options?.out, source, operands);`);
  writer.line(`const result = new ${writer.use("Strided")}(out, "${dtype}", ${sizes});`);
  if (program.loops.length > 0) writer.line(`if (out.length === 0) return result;`);
  writeNest(writer, program, {
    extent: `${data}.length`,
    offer: (offset, loops) => `if (${writer.use("gather")}(out, source, ${offset}, ${loops})) return result;`,
    before: () => writer.line("let next = 0;"),
    visit: (position) => {
      const at = DTYPES[dtype].lanes === 2 ? writer.constant("at", `2 * (${position})`) : undefined;
      (at ? [at, `${at} + 1`] : [position]).forEach((cell, lane) => {
        const element = atom(`${data}[${cell}]`);
        const value = inside ? conditional(codeOf(writer, [inside])[0], element, atom(`${fill}[${lane}]`)) : element;
        writer.line(`out[next++] = ${value.text};`);
      });
    },
  });
  writer.line("return result;");
}

function writeView(writer: Writer, { map: { dtype, shape, strides, offset, inside } }: Program): void {
  const layout = [listCode(writer, shape), listCode(writer, strides), scalarName(writer, "offset", offset)];
  writer.when(inside ? [codeOf(writer, [inside])[0].text] : [], () =>
    writer.line(`return new ${writer.use("Strided")}(source.data, "${dtype}", ${layout.join(", ")});`),
  );
}

export function readKernel(program: Program): KernelText {
  const writer = new Writer();
  const { isView, inside } = program.map;
  writeStages(writer, program);
  if (isView) writeView(writer, program);
  if (!isView || inside) writeCopy(writer, program);
  return writer.finish("function read(source, operands, options)");
}
