/** Finds the statement of a program that a device cannot run, and the expression in it to point at. */
import { IndexingError, type Place } from "../../../runtime/errors/error.js";
import { withLine } from "../../../runtime/errors/lines.js";
import type { DeviceProgram } from "../../codegen/wgsl/host.js";
import { Unsupported } from "../../codegen/wgsl/operators.js";
import type { Program } from "../../ir/program.js";
import type { Context } from "../../lower/context.js";
import type { Node } from "../../parser/ast.js";
import type { StoredScalars } from "../../passes/store-scalars.js";
import type { Part } from "../script.js";
import { programFrom } from "../segments.js";
import { forDevice } from "./kernels.js";

/** A program for a device. If a statement was refused, it has the stages before that, and the `error` is to follow them. */
export interface Attempt {
  readonly program: DeviceProgram;
  readonly error?: () => IndexingError;
}

function refusalOf(program: Program, scalars: StoredScalars): DeviceProgram | IndexingError {
  try {
    return forDevice(program, scalars);
  } catch (error) {
    if (error instanceof IndexingError && error.code === "unsupported") return error;
    throw error;
  }
}

function spells(node: Node, operator: string): boolean {
  if (node.kind === "binary") return node.operator === operator;
  return node.kind === "call" && "name" in node.callee && node.callee.name.endsWith(operator);
}

/**
 * An array is computed where it is used, so the operation may lie in an earlier statement. One that is not spelt out is
 * part of a function, which is likeliest the last that the statement calls.
 */
function placeIn({ context: { source, doubles, starts } }: Part, statement: number, refusal: IndexingError): Place {
  const { span } = starts[statement];
  if (!(refusal instanceof Unsupported)) return { source, span };
  const before = doubles.filter((node) => node.span[1] <= span[1]);
  const own = before.filter((node) => node.span[0] >= span[0]);
  const isSpelt = (node: Node): boolean => spells(node, refusal.operator);
  return { source, span: (own.find(isSpelt) ?? before.findLast(isSpelt) ?? before.at(-1))?.span ?? span };
}

/** Each call gets an error of its own, since its line is added to the message. */
function refusing(summary: string, place: Place, fix?: string): () => IndexingError {
  return () => new IndexingError("unsupported", summary, place, fix);
}

export function attempted(program: Program, part: Part, scalars: StoredScalars): Attempt {
  const whole = refusalOf(program, scalars);
  if (!(whole instanceof IndexingError)) return { program: whole };
  const { context, first } = part;
  const between = (from: number, end?: number): Program =>
    programFrom({ ...context, stages: context.stages.slice(0, end) }, Math.max(from, first), undefined);
  const { starts } = context;
  const found = starts.findIndex(
    ({ stage }, k) =>
      k + 1 < starts.length && refusalOf(between(stage, starts[k + 1].stage), scalars) instanceof IndexingError,
  );
  const statement = found < 0 ? starts.length - 1 : found;
  const { summary, fix } = whole instanceof Unsupported ? whole : { summary: whole.message, fix: undefined };
  const error = refusing(summary, placeIn(part, statement, whole), fix);
  return { program: forDevice(between(first, starts[statement].stage), scalars), error };
}

/** For a program that is compiled without being run. It throws what a device would refuse. */
export function wholeForDevice(lowered: Program, context: Context): DeviceProgram {
  const { program, error } = attempted(lowered, { context, first: 0 }, new Map());
  if (error) throw withLine(error(), lowered.source);
  return program;
}
