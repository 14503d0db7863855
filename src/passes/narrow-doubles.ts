/**
 * Does an operation in float32 where NumPy does it in float64 and rounds the result to float32 at once. On operands that
 * float32 holds, one sum, product, quotient or root gives the same bits either way.
 */
import { apply, constant } from "../ir/build.js";
import type { Program } from "../ir/program.js";
import { isApplied, type Term } from "../ir/term.js";
import { rewriteProgram } from "../ir/walk.js";

function asSingle(term: Term): Term | undefined {
  if (term.kind === "constant")
    return Object.is(Math.fround(Number(term.value)), term.value) ? constant(term.value, "float32") : undefined;
  if (!isApplied(term, "cast")) return undefined;
  const [inner] = term.args;
  const isHeld = inner.type.startsWith("float") || Math.max(-inner.min, inner.max) <= 2 ** 24;
  return isHeld ? apply("cast", "float32", inner) : undefined;
}

function narrowed(term: Term): Term {
  const [inner] = term.args;
  const isRounding = isApplied(term, "cast") && term.type === "float32";
  if (!isRounding || inner.kind !== "apply" || inner.type !== "float64" || !/^(?:[-+*/]|sqrt)$/.test(inner.operator))
    return term;
  const args = inner.args.flatMap((arg) => asSingle(arg) ?? []);
  return args.length < inner.args.length ? term : apply(inner.operator, "float32", ...args);
}

export function narrowDoubles(program: Program): Program {
  return rewriteProgram(program, narrowed);
}
