/** Any expression over a source of blocks. */
import { denseStrides } from "../../../runtime/array/layout.js";
import { toOperand, type Operand } from "../../../runtime/call/operands.js";
import { boundsOf } from "../../../runtime/call/options.js";
import type { ReadOptions } from "../../../runtime/call/output.js";
import type { Strided } from "../../../runtime/array/strided.js";
import { bindNames } from "../../api/bindings.js";
import { arrayType, oracleOf, typeOf, type Shaped } from "../../engine/site.js";
import { SITES } from "../../engine/sites.js";
import { Tensor } from "../../api/tensor.js";
import { Frame, type KnownArray } from "../../codegen/interpreter/frame.js";
import { Fetcher } from "../../codegen/paged/fetcher.js";
import { runPaged } from "../../codegen/paged/run.js";
import type { BlockSource, Watch } from "../../codegen/paged/source.js";
import { SOURCE } from "../../ir/term.js";
import { planOf } from "../../lower/lower.js";
import { readProgram } from "../../lower/statements/read.js";
import { forCpu } from "../../engine/kernels.js";

export type PagedOptions = Watch & Pick<ReadOptions, "bounds" | "fill">;

/** A source as a frame holds it: an array with no storage. */
export function outlineOf({ dtype, shape }: BlockSource): Shaped & KnownArray {
  return { dtype, shape, strides: denseStrides(shape), offset: 0 };
}

/** The root's name stands for `source`, and so does a binding that is `source`. The result is always a copy. */
export async function readPaged(
  source: BlockSource,
  expression: string,
  bindings?: unknown,
  options: PagedOptions = {},
): Promise<Tensor> {
  options.signal?.throwIfAborted();
  const whole = SITES.numpy.ofText(expression);
  const values = bindNames(whole.recipe, source, bindings, []);
  const site = whole.spreadOver(values);
  const outline = outlineOf(source);
  const operands: Operand<Shaped & KnownArray>[] = values.map((value, slot) =>
    value === source ? outline : toOperand(value, site.places[slot]),
  );
  const frame = new Frame(outline, operands);
  const signature = { source: arrayType(source), operands: operands.map(typeOf), bounds: boundsOf(options) };
  const paged = [SOURCE, ...operands.flatMap((operand, slot) => (operand === outline ? slot : []))];
  const plan = planOf(site.recipe, { ...signature, paged }, oracleOf(frame));
  const program = forCpu(readProgram(plan, false), paged);
  const setting = { parameters: { operands, options: { fill: options.fill } }, Result: Tensor as typeof Strided };
  const fetcher = new Fetcher(source, options);
  return (await runPaged(program, new Map(paged.map((slot) => [slot, fetcher])), frame, setting)) as Tensor;
}
