/** The kernel that reads: a view, or a copy of the selected elements. */
import { DTYPES } from "../../../runtime/dtypes.js";
import { entryOf } from "../../../runtime/loops/axes.js";
import type { Program } from "../../lower/program.js";
import { writeNest, type Body } from "./nest.js";
import { writeStages } from "./stages.js";
import { conditional, atom } from "./syntax.js";
import { codeOf, dataName, listCode, scalarName } from "./terms.js";
import { Writer, type KernelText } from "./writer.js";

const TILE = 256;

function copyingBody(writer: Writer, { map: { dtype, inside } }: Program): Body {
  const data = dataName(writer, -1);
  const fill = inside && writer.constant("fill", `${writer.use("fillOf")}("${dtype}", options?.fill)`);
  return {
    extent: `${data}.length`,
    offer: (offset, loops, kinds) =>
      `if (${writer.use(`gather${entryOf(kinds)}`)}(out, source, ${offset}, ${loops})) return result;`,
    visit: (position): void => {
      const at = DTYPES[dtype].lanes === 2 ? writer.constant("at", `2 * (${position})`) : undefined;
      (at ? [at, `${at} + 1`] : [position]).forEach((cell, lane) => {
        const element = atom(`${data}[${cell}]`);
        const value = inside ? conditional(codeOf(writer, [inside])[0], element, atom(`${fill}[${lane}]`)) : element;
        writer.line(`out[next++] = ${value.text};`);
      });
    },
  };
}

/**
 * Where each position takes some working out, a tile of them comes first. The loads then follow one another closely,
 * so that their cache misses overlap.
 */
function tiledBody(writer: Writer, { extent, visit }: Body): Body {
  const flush = (): void => writer.block("for (let k = 0; k < held; k++)", () => visit("tile[k]"));
  writer.line(`const tile = ${writer.use("allocateOffsets")}(Math.min(out.length, ${TILE}), ${extent});`);
  writer.line("let held = 0;");
  return {
    extent,
    visit: (position): void => {
      writer.line(`tile[held++] = ${position};`);
      writer.line(`if (held < ${TILE}) continue;`);
      flush();
      writer.line("held = 0;");
    },
    after: flush,
  };
}

function writeCopy(writer: Writer, program: Program): void {
  const { dtype, shape, inside, gives } = program.map;
  const body: Body =
    gives === "positions"
      ? { extent: "Infinity", visit: (position) => writer.line(`out[next++] = ${position};`) }
      : copyingBody(writer, program);
  const sizes = writer.declare("const", "shape", listCode(writer, shape));
  writer.line(`const out = ${writer.use("resultStorage")}("${dtype}", ${sizes}, options?.out, source, operands);`);
  writer.line(`const result = new ${writer.use("Strided")}(out, "${dtype}", ${sizes});`);
  if (program.loops.length > 0) writer.line(`if (out.length === 0) return result;`);
  const [only] = program.loops;
  const isComputed =
    program.loops.length === 1 && only.kind === "lookup" && !only.points && !inside && gives === "copy";
  writeNest(writer, program, {
    ...(isComputed ? tiledBody(writer, body) : body),
    before: () => writer.line("let next = 0;"),
  });
  writer.line("return result;");
}

function writeView(writer: Writer, { map: { dtype, shape, strides, offset, inside } }: Program): void {
  const layout = [listCode(writer, shape), listCode(writer, strides), scalarName(writer, "offset", offset)];
  writer.when(inside ? [codeOf(writer, [inside])[0].text] : [], () =>
    writer.line(`return new ${writer.use("Strided")}(source.data, "${dtype}", ${layout.join(", ")});`),
  );
}

export function readKernel(program: Program, name: string = "read"): KernelText {
  const writer = new Writer();
  const { gives, inside } = program.map;
  writeStages(writer, program);
  if (gives === "view") writeView(writer, program);
  if (gives !== "view" || inside) writeCopy(writer, program);
  return writer.finish(`function ${name}(source, operands, options)`);
}
