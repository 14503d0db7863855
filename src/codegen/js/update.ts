/** The kernel that writes: the loops of a read, with a body that combines each element with its value. */
import { DTYPES, type DType } from "../../../runtime/dtypes.js";
import { entryOf } from "../../../runtime/loops/axes.js";
import type { UpdateOp } from "../../../runtime/loops/types.js";
import type { Program } from "../../lower/program.js";
import type { Slot } from "../../lower/term.js";
import { movingAxes } from "../axes.js";
import { slotsLoadedBy } from "../late.js";
import { countName } from "./loops.js";
import { writeNest } from "./nest.js";
import { writeStages } from "./stages.js";
import { codeOf, coordinateName, dataName, listCode, scalarName } from "./terms.js";
import { Writer, type KernelText } from "./writer.js";

const SIGNS = { add: "+", sub: "-", mul: "*", div: "/" };

/** The new content of a cell. Storing it wraps an integer, truncates a quotient and rounds a float. */
function combined(writer: Writer, op: UpdateOp, dtype: DType, old: string, value: string): string {
  const { kind, bytes } = DTYPES[dtype];
  if (op === "set") return value;
  if (kind === "bool") return `${old} ${op === "add" || op === "max" ? "||" : "&&"} ${value} ? 1 : 0`;
  if (dtype === "float16") {
    const [x, y] = [old, value].map((bits) => `${writer.use("fromHalf")}(${bits})`);
    return `${writer.use("toHalf")}(${combined(writer, op, "float64", x, y)})`;
  }
  if (op === "min" || op === "max") {
    const isBigint = kind !== "float" && bytes === 8;
    return isBigint
      ? `${old} ${op === "min" ? "<" : ">"} ${value} ? ${old} : ${value}`
      : `Math.${op}(${old}, ${value})`;
  }
  return op === "mul" && kind !== "float" && bytes === 4
    ? `Math.imul(${old}, ${value})`
    : `${old} ${SIGNS[op]} ${value}`;
}

/** Masks and hoisted lookups are done before the first store. */
function slotsReadLate({ map, loops }: Program): Set<Slot> {
  const [only] = loops;
  return slotsLoadedBy([map.inside, loops.length === 1 && only.kind === "lookup" ? only.offset : undefined]);
}

/** The position of the current element's value. Each partial sum is kept outside the next loop. */
function valuePosition(writer: Writer, { map }: Program): string {
  const axes = movingAxes(map.shape);
  return axes.reduce(
    (outer, axis, k) => {
      const stride = writer.constant(`valueStride${axis}`, `values.strides[${axis}]`, 0);
      const base = k === 0 ? outer : writer.constant("from", outer, writer.depthOf([axes[k - 1]]));
      return `${base} + ${coordinateName(axis)} * ${stride}`;
    },
    writer.constant("valueOffset", "values.offset", 0),
  );
}

function writeElement(writer: Writer, program: Program, op: UpdateOp, position: string): void {
  const { dtype, inside } = program.map;
  const [data, values] = [dataName(writer, -1), writer.constant("valueData", "values.data", 0)];
  const from = valuePosition(writer, program);
  writer.when(inside ? [codeOf(writer, [inside])[0].text] : [], () => {
    if (DTYPES[dtype].lanes === 2) {
      const pair = writer.constant("pair", `2 * (${from})`);
      const parts = `${values}[${pair}], ${values}[${pair} + 1]`;
      return writer.line(`${writer.use("updateComplex")}("${op}", ${data}, 2 * (${position}), ${parts});`);
    }
    const cell = `${data}[${op === "set" ? position : writer.constant("at", position)}]`;
    writer.line(`${cell} = ${combined(writer, op, dtype, cell, `${values}[${from}]`)};`);
  });
}

/** `value` has the source's dtype. All that can throw comes before the first store. */
export function updateKernel(program: Program, op: UpdateOp, name: string = "update"): KernelText {
  const writer = new Writer();
  const { dtype, shape, strides, offset, lookups } = program.map;
  for (const slot of slotsReadLate(program))
    writer.line(`operands[${slot}] = ${writer.use("apart")}(operands[${slot}], source);`);
  writeStages(writer, program);
  const data = dataName(writer, -1);
  const sizes = writer.declare("const", "shape", listCode(writer, shape));
  const written =
    lookups.length > 0
      ? "source"
      : `{ data: ${data}, dtype: "${dtype}", shape, strides: ${listCode(writer, strides)}, offset: ${scalarName(writer, "offset", offset)} }`;
  writer.line(`const values = ${writer.use("spread")}(value, ${sizes}, ${written}, rule);`);
  if (program.loops.length > 0) writer.line(`if (${countName(writer, shape)} === 0) return;`);
  writeNest(writer, program, {
    extent: `${data}.length`,
    isWrite: true,
    offer: (first, loops, kinds) =>
      `if (${writer.use(`scatter${entryOf(kinds, true)}`)}("${op}", source, ${first}, ${loops}, values)) return;`,
    visit: (position) => writeElement(writer, program, op, position),
  });
  return writer.finish(`function ${name}(source, operands, value, rule)`);
}
