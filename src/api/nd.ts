/** Runs whole lines of Python. */
import { withLine } from "../../runtime/errors/lines.js";
import { cpuTarget } from "../engine/cpu-programs.js";
import type { ScriptSite } from "../engine/script.js";
import { bindOperands } from "./bindings.js";
import { refuseOptions, ScriptSites } from "./scripts.js";
import { Tensor } from "./tensor.js";
import type { Bindings, ProgramOperand } from "./types.js";

export const SCRIPTS = /* @__PURE__ */ new ScriptSites(/* @__PURE__ */ cpuTarget(Tensor));

export function runScript(site: ScriptSite, holes: unknown[], bindings: unknown): unknown {
  try {
    return site.run(bindOperands(site.uses, holes, bindings));
  } catch (error) {
    throw withLine(error, site.script.source);
  }
}

/**
 * Runs straight-line Python with NumPy's meaning, and gives the value of its last statement. The text does not show
 * TypeScript what that is, so say it if it is no tensor: `nd<number>`.
 */
export function nd<Result = Tensor>(strings: TemplateStringsArray, ...holes: ProgramOperand[]): Result;
export function nd<Result = Tensor>(source: string, bindings?: Bindings<ProgramOperand>): Result;
export function nd(program: TemplateStringsArray | string, ...rest: unknown[]): unknown {
  if (typeof program !== "string") return runScript(SCRIPTS.ofTemplate(program), rest, undefined);
  refuseOptions(rest[1]);
  return runScript(SCRIPTS.ofText(program), [], rest[0]);
}
