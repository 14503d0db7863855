/** What the device layer needs for running totals: how to load, store and combine the elements of a dtype. */
import { DTYPES, type DType } from "../../../runtime/array/dtypes.js";
import type { ScanOperator } from "../../../runtime/program/scan.js";
import { apply, typeOfCell, variable } from "../../ir/build.js";
import type { Term } from "../../ir/term.js";
import { Body } from "./body.js";
import { cellType } from "./cells.js";
import { Module } from "./module.js";
import { bindCell, storedCell } from "./shaders.js";
import { accessOf } from "./stores.js";

function combined(operator: ScanOperator, [a, b]: readonly Term[], [c, d]: readonly Term[]): Term[] {
  const of = (own: "+" | "-" | ScanOperator, x: Term, y: Term): Term => apply(own, a.type, x, y);
  if (a.type === "bool") return [apply(operator === "+" || operator === "max" ? "|" : "&", "bool", a, c)];
  if (!b) return [of(operator, a, c)];
  if (operator === "+") return [of("+", a, c), of("+", b, d)];
  return [of("-", of("*", a, c), of("*", b, d)), of("+", of("*", a, d), of("*", b, c))];
}

/** The `cells` of the launcher's `scan`. */
export function scanCells(operator: ScanOperator, dtype: DType): string {
  const [module, type] = [new Module(1), cellType(dtype)];
  const body = new Body(module);
  const [earlier, later] = ["earlier", "later"].map((name) => {
    const parts = Array.from({ length: DTYPES[dtype].lanes }, () => variable(name, typeOfCell(dtype)));
    bindCell(body, dtype, parts, name);
    return parts;
  });
  body.line(`return ${storedCell(body, dtype, { value: combined(operator, earlier, later) })};`);
  module.add(accessOf(dtype));
  body.finish(`combined(earlier: ${type}, later: ${type}) -> ${type}`);
  return module.finish().code;
}
