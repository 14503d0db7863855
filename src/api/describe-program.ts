/** What a program does, as plain data. */
import type { DType } from "../../runtime/array/dtypes.js";
import type { Foreseen } from "../engine/foresee.js";
import { programFrom } from "../engine/segments.js";
import { FALSE, TRUE } from "../ir/build.js";
import type { Legend } from "../ir/notation.js";
import { programText, withDefinitions } from "../ir/print.js";
import { shapeOf } from "../ir/stages.js";
import type { Term } from "../ir/term.js";
import { describePlan, type PlanDescription } from "../lower/indexing/describe.js";
import { describe, type Value } from "../lower/value.js";
import type { Script } from "../parser/ast.js";
import { printNode } from "../parser/print.js";
import { formatShape } from "../../runtime/array/layout.js";

/** A size that is not known, or that depends on data, is null. */
type Shape = (number | null)[];

export interface StatementDescription {
  /** From 1 on. */
  line: number;
  text: string;
  subscripts: (PlanDescription & { text: string })[];
  /** Each loop nest that stores. `code` is for people to read. Without `always`, it runs only if arrays overlap. */
  kernels: { shape: Shape; code: string; always: boolean }[];
  /**
   * The arrays that are allocated. `name` is what the kernels call one, and `why` ends "It is stored because". Without
   * `always`, the strides and addresses of a call decide.
   */
  stored: { name: string; text: string; dtype: DType; shape: Shape; why: string; always: boolean }[];
}

export interface ProgramDescription {
  statements: StatementDescription[];
  /** The type of the program's value, such as `(float32[?,4], int)`, or null if it has none. */
  result: string | null;
}

/** The routines that give an array which is there already, if it will do. */
const MAY_COPY: readonly string[] = ["destination", "apart", "denseOrNew", "reshapedOrNew"];

const NUMBERS: Partial<Record<DType, string>> = { bool: "bool", int64: "int", float64: "float" };

function typeText(value: Value, sizes: (shape: readonly Term[]) => Shape): string {
  const inner = (item: Value): string => typeText(item, sizes);
  switch (value.kind) {
    case "array":
      return value.form === "number"
        ? (NUMBERS[value.dtype] ?? "complex")
        : value.dtype + formatShape(sizes(value.shape));
    case "tuple":
      return `(${value.items.map(inner).join(", ")}${value.items.length === 1 ? "," : ""})`;
    case "list":
      return `[${value.items.map(inner).join(", ")}]`;
    case "dict":
      return `{${[...value.entries].map(([key, item]) => `${JSON.stringify(key)}: ${inner(item)}`).join(", ")}}`;
    default:
      return describe(value).replace(/^an? /, "");
  }
}

export function legendOf({ names, scalars }: Foreseen): Legend {
  return {
    nameOf: (slot) => names.get(slot) ?? "?",
    taken: new Set(names.values()),
    known: (term) => scalars.known(term),
  };
}

export function describeProgram({ source, statements }: Script, foreseen: Foreseen): ProgramDescription {
  const { context, value, scalars } = foreseen;
  const whole = programFrom(context, 0, undefined);
  const legend = withDefinitions(whole, legendOf(foreseen));
  const sizes = (shape: readonly Term[]): Shape => shape.map((size) => scalars.known(size) as number | null);
  const allocations = new Map(context.allocations.map((own) => [own.slot, own]));
  let [line, counted, next] = [1, 0, 0];

  const described = statements.map(({ span }, k): StatementDescription => {
    const stages = context.stages.slice(k && context.starts[k].stage, context.starts[k + 1]?.stage);
    const first = next;
    while (next < context.planned.length && context.planned[next].node.span[0] < span[1]) next++;
    for (; counted < span[0]; counted++) if (source[counted] === "\n") line++;
    return {
      line,
      text: source.slice(...span),
      subscripts: context.planned.slice(first, next).map(({ node, target: { dtype }, subscript, transforms }) => {
        const plan = { dtype, shape: transforms[transforms.length - 1].shape, subscripts: [subscript], transforms };
        return { text: source.slice(...node.span), ...describePlan(plan, scalars, printNode) };
      }),
      kernels: stages.flatMap((stage) => {
        const code = stage.kind === "kernel" && programText({ ...whole, stages: [stage] }, legend);
        return code ? { shape: sizes(shapeOf(stage.loops)), code, always: stage.when === TRUE } : [];
      }),
      stored: stages.flatMap((stage) => {
        const found = stage.kind === "call" && stage.when !== FALSE && stage.into && allocations.get(stage.into.slot);
        if (!found) return [];
        const { slot, node, dtype, shape, why } = found;
        const [name, text, always] = [
          legend.nameOf(slot),
          source.slice(...node.span),
          !MAY_COPY.includes(stage.routine),
        ];
        return { name, text, dtype, shape: sizes(shape), why, always };
      }),
    };
  });
  return { statements: described, result: value ? typeText(value, sizes) : null };
}
