/** The shader that reads: one dispatch checks the indices and copies the elements. */
import { DTYPES } from "../../../runtime/dtypes.js";
import { entryPoint } from "../../../runtime/gpu/prelude.js";
import type { DeviceRead, Shader } from "../../../runtime/gpu/program.js";
import type { Program } from "../../lower/program.js";
import { addFunction } from "./body.js";
import { asI32, cellType, loadCell } from "./cells.js";
import { Module } from "./module.js";
import { addChecks, deviceProgram, maskShapes } from "./stages.js";

function readShader(program: Program): Shader {
  const { dtype, shape, position, inside, gives } = program.map;
  const { bytes } = DTYPES[dtype];
  const module = new Module([`result: array<${cellType(dtype)}>`]);
  addFunction(module, maskShapes(program), `element(n: i32) -> ${cellType(dtype)}`, (body) => {
    const source = gives === "positions" ? undefined : body.operandWord(-1);
    body.unravel(shape);
    if (inside) {
      const fill = loadCell(dtype, body.operandWord(program.operands.length), "0");
      body.line(`if (!${body.value(inside).code}) { return ${fill}; }`);
    }
    const at = body.bind("position", asI32(body.value(position)));
    return `return ${source ? loadCell(dtype, source, at) : `u32(${at})`};`;
  });
  addChecks(module, program);
  const packed = 4 / bytes;
  const store =
    bytes >= 4
      ? "  result[n] = element(n);"
      : `  var word = 0u;
  for (var k = 0; k < min(${packed}, i32(extra()) - ${packed} * n); k++) { word |= element(${packed} * n + k) << u32(${8 * bytes} * k); }
  result[n] = word;`;
  module.add(entryPoint("main", `  checkIndices(n);\n  if (n >= threadCount()) { return; }\n${store}`));
  return module.finish();
}

export function deviceRead(program: Program): DeviceRead {
  const { strides, offset, inside, gives } = program.map;
  if (gives !== "view") return { ...deviceProgram(program, []), shader: readShader(program) };
  const common = deviceProgram(program, [...strides, offset, ...(inside ? [inside] : [])]);
  return { ...common, view: { strides, offset, inside }, shader: inside && readShader(program) };
}
