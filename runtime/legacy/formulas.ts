/** The formulas in which an old module for WGSL holds what the host works out, and their values. */
import type { DType } from "../array/dtypes.js";
import type { Span } from "../errors/error.js";
import { operation, type Operator, type Scalar, type ScalarType } from "../scalar/operations.js";
import { faults, type Fault } from "../errors/faults.js";
import { scalarAt } from "../gpu/elements.js";
import type { DeviceMask } from "../gpu/program.js";
import { argumentsFirst } from "../graph.js";
import { sizeOf, unravel, type View } from "../array/layout.js";
import { maskOffsets, type Mask } from "../array/mask.js";

/** `axes` are those of the coordinates that it depends on. */
export type Formula = {
  readonly type: ScalarType;
  readonly args: readonly Formula[];
  readonly axes: readonly number[];
} & (
  | { readonly kind: "constant"; readonly value: Scalar }
  | { readonly kind: "coordinate"; readonly axis: number }
  | { readonly kind: "argument"; readonly slot: number }
  | {
      readonly kind: "layout";
      readonly slot: number;
      readonly field: "shape" | "strides" | "offset";
      readonly axis: number;
    }
  | { readonly kind: "load"; readonly slot: number; readonly dtype: DType; readonly lane: number }
  | { readonly kind: "list" | "entry" }
  | { readonly kind: "count"; readonly mask: number }
  | { readonly kind: "nonzero"; readonly mask: number; readonly axis: number }
  | { readonly kind: "apply"; readonly operator: Operator }
);

export interface CheckFormulas {
  readonly when: Formula;
  readonly shape: readonly Formula[];
  readonly fails: Formula;
  readonly fault: Fault;
  readonly details: readonly (Formula | readonly Formula[])[];
  readonly span: Span;
}

/** `bits` are there if the host has fetched them. */
export type OldMask = DeviceMask & { bits?: Int32Array };

export class Formulas {
  /** The source, and then each operand. */
  readonly operands: unknown[];
  readonly masks: OldMask[] = [];
  readonly #values = new Map<Formula, Scalar>();
  readonly #coordinates = new Map<string, ArrayLike<number>>();

  constructor(operands: unknown[]) {
    this.operands = operands;
  }

  /** Of a formula with no axes. */
  value(root: Formula): Scalar {
    this.#run(
      argumentsFirst([root], (formula) => this.#values.has(formula)),
      [],
    );
    return this.#values.get(root) as Scalar;
  }

  numbers(formulas: readonly Formula[]): number[] {
    return formulas.map((formula) => Number(this.value(formula)));
  }

  /** Throws the check's error if it fails. */
  check(source: string, { when, shape: sizes, fails, fault, details, span }: CheckFormulas): void {
    if (!this.value(when)) return;
    const shape = this.numbers(sizes);
    if (sizeOf(shape) === 0) return;
    const all = argumentsFirst(
      [fails, ...details.flat()],
      (formula) => formula.axes.length === 0 && this.#values.has(formula),
    );
    const moving = all.filter(({ axes }) => axes.length > 0);
    for (let k = 0; k < sizeOf(shape); k++) {
      this.#run(k === 0 ? all : moving, unravel(k, shape));
      if (!this.#values.get(fails)) continue;
      const valueOf = (formula: Formula): unknown => this.#values.get(formula);
      const args = details.map((detail) => ("kind" in detail ? valueOf(detail) : detail.map(valueOf)));
      throw (faults[fault] as (...args: unknown[]) => Error)({ source, span }, ...args);
    }
  }

  #run(formulas: readonly Formula[], at: readonly number[]): void {
    for (const formula of formulas) this.#values.set(formula, this.#compute(formula, at));
  }

  #nonzero(id: number, axis: number): ArrayLike<number> {
    const [mask, key] = [this.masks[id], `${id} ${axis}`];
    if (!this.#coordinates.has(key))
      this.#coordinates.set(
        key,
        maskOffsets(
          mask as Mask,
          mask.shape.map((_, k) => Number(k === axis)),
        ),
      );
    return this.#coordinates.get(key) as ArrayLike<number>;
  }

  #compute(formula: Formula, at: readonly number[]): Scalar {
    const [x, y, z] = formula.args.slice(0, 3).map((arg) => this.#values.get(arg) as Scalar);
    const operand = "slot" in formula ? this.operands[formula.slot + 1] : undefined;
    switch (formula.kind) {
      case "constant":
        return formula.value;
      case "coordinate":
        return at[formula.axis];
      case "argument":
        return typeof operand === "boolean" ? Number(operand) : (operand as Scalar);
      case "layout":
        return formula.field === "offset" ? (operand as View).offset : (operand as View)[formula.field][formula.axis];
      case "load":
        return scalarAt((operand as View).data, formula.dtype, Number(x), formula.lane);
      case "list":
        return 0;
      case "entry":
        return this.#values.get(formula.args[0].args[Number(y)]) as Scalar;
      case "count":
        return this.masks[formula.mask].count;
      case "nonzero":
        return this.#nonzero(formula.mask, formula.axis)[Number(x)];
      case "apply":
        return operation(formula.operator, formula.type)(x, y, z);
    }
  }
}
