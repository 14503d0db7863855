/** A lone subscript or a program as a function of its bindings. */
import type { ReadOptions } from "../../runtime/call/output.js";
import { toArrayOperand } from "../../runtime/call/operands.js";
import type { Strided } from "../../runtime/array/strided.js";
import type { ExpressionRecipe } from "../lower/recipe.js";
import { isProgram, parseScript } from "../parser/parse.js";
import { runScript, SCRIPTS } from "./nd.js";
import { refuseOptions } from "./scripts.js";
import { bindNames, rootOf } from "./bindings.js";
import { SITES } from "../engine/sites.js";
import { warnOfSlips } from "./slips.js";
import { cpu, type Tensor } from "./tensor.js";
import type { IfSubscript } from "./text-types.js";
import type { Bindings, DTypeOfRoot, ProgramOperand } from "./types.js";

/** The tensor being indexed counts as any other binding does. */
export function toSource({ source, root }: ExpressionRecipe, value: unknown): Strided {
  return toArrayOperand(value, { source, span: root?.span ?? [0, 1] });
}

/** What `compile` returns for a lone subscript. */
export type Compiled<Source extends string = string> = <B extends Bindings>(
  bindings: B,
  options?: ReadOptions<Tensor>,
) => Tensor<DTypeOfRoot<Source, B>>;

export type CompiledProgram = <Result = Tensor>(bindings?: Bindings<ProgramOperand>) => Result;

function compileSubscript(source: string): (bindings: Bindings, options?: ReadOptions<Tensor>) => unknown {
  const site = SITES.numpy.ofText(source);
  const { recipe } = site;
  return (bindings, options) => {
    const root = rootOf(recipe, bindings);
    const subject = toSource(recipe, root);
    warnOfSlips(recipe, root, bindings);
    const values = bindNames(recipe, subject, bindings, []);
    return cpu.readNow(site.spreadOver(values), subject, values, options);
  };
}

function compileProgram(source: string): (bindings?: unknown, options?: unknown) => unknown {
  const site = SCRIPTS.ofScript(parseScript([source]));
  return (bindings, options) => {
    refuseOptions(options);
    return runScript(site, [], bindings);
  };
}

/** Parses a lone subscript or a program once. A subscript's function takes the tensor being indexed among its bindings. */
export function compile<Source extends string>(source: Source): IfSubscript<Source, Compiled<Source>, CompiledProgram>;
export function compile(source: string): unknown {
  return isProgram(source) ? compileProgram(source) : compileSubscript(source);
}
