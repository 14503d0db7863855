/** The shader that writes. It has an entry point for each pass; the device layer picks those that a call needs. */
import { DTYPES, isInteger, type DType } from "../../../runtime/dtypes.js";
import { entryPoint } from "../../../runtime/gpu/prelude.js";
import type { DeviceUpdate } from "../../../runtime/gpu/program.js";
import { argumentsFirst } from "../../../runtime/graph.js";
import type { UpdateOp } from "../../../runtime/loops/types.js";
import type { Program } from "../../lower/program.js";
import type { LayoutField, Term } from "../../lower/term.js";
import { movingAxes } from "../axes.js";
import { addFunction } from "./body.js";
import { asI32, asReal, castCell, cellType, isNonzero, loadCell, numberIn } from "./cells.js";
import { updateFunction } from "./combine.js";
import { Module } from "./module.js";
import { addChecks, deviceProgram, maskShapes, termsOf } from "./stages.js";

const PASSES = {
  writeAll: `  if (!mayWrite(n)) { return; }
  let at = locate(n);
  if (at >= 0) { update(at, valueOf(n)); }`,
  findPositions: "  if (n < threadCount()) { positions[n] = max(locate(n), -1); }",
  writeFound: "  if (mayWrite(n) && positions[n] >= 0) { update(positions[n], valueOf(n)); }",
  writeSorted: `  if (!mayWrite(n)) { return; }
  // The first thread of a run of one position does the whole run.
  let at = positions[order[n]];
  if (at < 0 || (n > 0 && positions[order[n - 1]] == at)) { return; }
  for (var k = n; k < threadCount() && positions[order[k]] == at; k++) { update(at, valueOf(order[k])); }`,
};

/**
 * The axes that masks make, if each mask is only walked along an axis of its own. Such an axis can run over all of the
 * mask's elements instead, and skip the false ones, so its count is never needed.
 */
function filterAxes({ map, stages }: Program): number[] | undefined {
  const usesMask = (term: Term): boolean => term.kind === "count" || term.kind === "nonzero";
  const axes = map.shape.flatMap((size, axis) => (size.kind === "count" ? axis : []));
  const others = [...stages.flatMap(termsOf), ...map.shape.filter((size) => size.kind !== "count")];
  if (axes.length === 0 || argumentsFirst(others).some(usesMask)) return undefined;
  const isWalk = (term: Term): boolean => {
    const [at] = term.args;
    const size = term.kind === "nonzero" && at.kind === "coordinate" ? map.shape[at.axis] : undefined;
    return size?.kind === "count" && term.kind === "nonzero" && size.mask === term.mask;
  };
  const rest = argumentsFirst([map.position, ...(map.inside ? [map.inside] : [])], isWalk);
  return rest.some((term) => usesMask(term) || (term.kind === "coordinate" && axes.includes(term.axis)))
    ? undefined
    : axes;
}

function valueField(slot: number, rank: number, field: LayoutField["field"], axis: number): Term {
  return { kind: "layout", type: "size", args: [], axes: [], min: -Infinity, max: Infinity, slot, rank, field, axis };
}

/** What makes a value on the device unfit. One on the host was refused before it got here. */
function valueFaults(op: UpdateOp, dtype: DType, given: DType): string[] {
  if (op === "set" || !isInteger(dtype)) return [];
  const isFloat = ["float", "complex"].includes(DTYPES[given].kind);
  const fraction = `  if (!isWhole(${asReal(numberIn(given, "given"))})) { report(1, fractionFault, n, vec3u()); }`;
  const zero = `  if (!${isNonzero(numberIn(dtype, "value"))}) { report(1, zeroDivisorFault, n, vec3u()); }`;
  return [...(isFloat ? [fraction] : []), ...(op === "div" ? [zero] : [])];
}

/** `valueDType` is that of a value on the device. One on the host has the target's. */
export function deviceUpdate(program: Program, op: UpdateOp, valueDType?: DType): DeviceUpdate {
  const { dtype, shape, position, inside } = program.map;
  const [masks, maskedAxes, given] = [maskShapes(program), filterAxes(program), valueDType ?? dtype];
  const module = new Module(["cells: array<atomic<u32>>", "positions: array<i32>", "order: array<i32>"]);
  const slot = program.operands.length;

  addFunction(module, masks, `givenValue(n: i32) -> ${cellType(given)}`, (body) => {
    const field = (name: LayoutField["field"], axis: number): string =>
      body.size(valueField(slot, shape.length, name, axis));
    body.unravel(shape);
    const steps = movingAxes(shape).map((axis) => `i_${axis} * ${field("strides", axis)}`);
    return `return ${loadCell(given, body.operandWord(slot), body.bind("at", [field("offset", 0), ...steps].join(" + ")))};`;
  });
  module.add(
    `fn valueOf(n: i32) -> ${cellType(dtype)} {\n  let given = givenValue(n);\n  return ${castCell(given, dtype, "given")};\n}`,
  );
  addFunction(module, masks, "locate(n: i32) -> i32", (body) => {
    body.unravel(shape);
    for (const axis of maskedAxes ?? []) {
      const size = shape[axis] as Term & { kind: "count" };
      body.line(
        `if (${body.filtered} && extractBits(${body.maskWord(size.mask, `i_${axis} / 32`)}, u32(i_${axis}) % 32, 1) == 0) { return -1; }`,
      );
    }
    if (inside) body.line(`if (!${body.value(inside).code}) { return -1; }`);
    return `return ${asI32(body.value(position))};`;
  });
  module.add(updateFunction(op, dtype));
  addChecks(module, program);

  const faults = valueDType ? valueFaults(op, dtype, valueDType) : [];
  const values = faults.length > 0 ? ["  let given = givenValue(n);", "  let value = valueOf(n);", ...faults] : [];
  const check = ["  checkIndices(n);", "  if (n >= threadCount()) { return; }", "  _ = locate(n);", ...values];
  module.add(entryPoint("check", check.join("\n")));
  const unused = op === "set" ? "writeSorted" : "writeFound";
  for (const [name, code] of Object.entries(PASSES)) if (name !== unused) module.add(entryPoint(name, code));
  const { mayRepeat } = program;
  return { ...deviceProgram(program, []), op, shader: module.finish(faults.length > 0), mayRepeat, maskedAxes };
}
