/** Random indexing cases with their expected outcome, for any front door and any target. */
import fc from "fast-check";
import type { DType } from "../../runtime/array/dtypes.js";
import { subscriptForm, type Fitting, type SubscriptForm } from "./forms.js";
import { product, range, type Shape } from "./grid.js";
import { ALL_DTYPES, LAYOUTS, operandOf, randomItem, type Layout, type Operand } from "./operands.js";
import { Choices, seeded } from "./random.js";
import {
  select,
  selectFrom,
  type Bounds,
  type IndexItem,
  type Mode,
  type Outcome,
  type Subscript,
} from "./reference.js";

export interface Case {
  /** An expression whose root is `a`. */
  readonly source: string;
  readonly operand: Operand;
  /** The operand's items in C order, which `expected.positions` point into. */
  readonly items: readonly unknown[];
  /** Every name in the source but `a`: numbers and `Operand`s. */
  readonly bindings: Readonly<Record<string, unknown>>;
  readonly bounds: Bounds;
  /** The source as the reference takes it. */
  readonly chain: readonly Subscript[];
  readonly expected: Outcome;
}

/** Each list gives what a case may be drawn from. */
export interface CaseOptions {
  readonly dtypes?: readonly DType[];
  readonly layouts?: readonly Layout[];
  readonly modes?: readonly Mode[];
  readonly bounds?: readonly Bounds[];
  /** How many subscripts the chain has. */
  readonly lengths?: readonly number[];
  /** No index arrays and no masks. */
  readonly basic?: boolean;
  /** Operands of thousands of elements, which reach the tuned loops. */
  readonly large?: boolean;
}

const DEFAULTS: Required<CaseOptions> = {
  dtypes: ALL_DTYPES,
  layouts: ["dense", ...LAYOUTS],
  modes: ["numpy", "numpy", "numpy", "oindex", "vindex"],
  bounds: ["raise"],
  lengths: [1, 1, 2, 3],
  basic: false,
  large: false,
};

function randomShape(rank: number, large: boolean, choose: Choices): Shape {
  const shape = range(rank).map(() => (choose.oneIn(30) && !large ? 0 : choose.of([1, 2, 2, 3, 3, 4, 4, 5])));
  if (!large) return shape;
  const [first, second] = choose.shuffled(range(rank));
  if (rank > 1 && choose.oneIn(2)) shape[second] = choose.between(16, 70);
  return shape.with(first, Math.ceil((choose.between(2000, 12000) * shape[first]) / product(shape)));
}

function fitSubscript({ mode, items }: SubscriptForm, shape: Shape, fitting: Omit<Fitting, "joint">): Subscript {
  const { choose } = fitting;
  const arrays = items.filter(({ turn }) => turn !== undefined).length;
  const long = product(shape) > 1000 && (mode !== "oindex" || arrays === 1);
  const rest = [...shape];
  const sizes = items.map(({ takes }) => rest.splice(0, takes));
  const taken = product(sizes.filter((_, i) => items[i].turn !== undefined).flat());
  const newJoint = (): Fitting["joint"] => {
    const last = choose.oneIn(25) ? 0 : choose.between(1, long ? taken + 2 : 4);
    return { sizes: [choose.between(1, 2), choose.between(1, long ? 2 : 3), last], settled: false };
  };
  const shared = newJoint();
  const fitted: IndexItem[] = [];
  for (const i of range(items.length).sort((i, j) => (items[i].turn ?? 0) - (items[j].turn ?? 0))) {
    fitted[i] = items[i].fit(sizes[i], { ...fitting, joint: mode === "oindex" ? newJoint() : shared });
  }
  return { mode, items: fitted };
}

/** All that a failure's report needs to be read: bulk data is left out. */
function describe({ source, operand, bindings, bounds }: Case): string {
  const brief = (_: string, value: unknown): unknown => {
    if (!ArrayBuffer.isView(value)) return value;
    return value.byteLength > 256 ? "…" : String(value);
  };
  return `${source} with ${JSON.stringify({ a: { ...operand, data: undefined }, ...bindings }, brief)}, ${bounds}`;
}

/** Draws a source and its operands' types, and returns what fits data to them. */
function drawForm(draw: Choices, options: Required<CaseOptions>): (choose: Choices) => Case {
  const dtype = draw.of(options.dtypes);
  const bounds = draw.of(options.bounds);
  const rank = draw.of(options.large ? [1, 2, 2, 3] : [1, 2, 2, 3, 3, 4, 0]);
  const forms: SubscriptForm[] = [];
  for (const prefix of "ijklmn".slice(0, draw.of(options.lengths))) {
    forms.push(subscriptForm(draw, forms.at(-1)?.rank ?? rank, draw.of(options.modes), options.basic, prefix));
  }
  const source = `a${forms.map(({ text }) => text).join("")}`;

  return (choose) => {
    const shape = randomShape(rank, options.large, choose);
    const items = range(product(shape)).map(() => randomItem(dtype, choose));
    const operand = operandOf(dtype, { shape, values: items }, choose.of(options.layouts), choose);
    const fitting = { choose, bindings: {}, stray: bounds !== "raise" || choose.oneIn(12) };
    const chain: Subscript[] = [];
    let expected = select(shape, []);
    forms.forEach((form, n) => {
      const sizes = "errors" in expected ? range(forms[n - 1].rank).map(() => 2) : expected.shape;
      chain.push(fitSubscript(form, sizes, fitting));
      expected = selectFrom(expected, chain[n], bounds);
    });
    const result = { source, operand, items, bindings: fitting.bindings, bounds, chain, expected };
    return Object.defineProperty(result, fc.toStringMethod, { value: () => describe(result) });
  };
}

/** Lists of `count` cases that share a source, dtypes and ranks, and differ in sizes, layouts and values. */
export function caseFamilies(count: number, options: CaseOptions = {}): fc.Arbitrary<Case[]> {
  return fc.noBias(fc.gen()).map((generate) => {
    const draw = new Choices((limit) => generate(fc.nat, limit - 1));
    const fit = drawForm(draw, { ...DEFAULTS, ...options });
    return range(count).map(() => fit(seeded(draw.below(2 ** 30))));
  });
}

/** Single cases. Some are refusals: an index out of bounds, a mask of the wrong shape, arrays that do not broadcast. */
export function cases(options: CaseOptions = {}): fc.Arbitrary<Case> {
  return caseFamilies(1, options).map(([only]) => only);
}

/** Checks a property on a fixed seed. Set `SEED` to try another. */
export function forAll<T>(arbitrary: fc.Arbitrary<T>, numRuns: number, check: (value: T) => void): void {
  fc.assert(fc.property(arbitrary, check), {
    numRuns,
    seed: Number(process.env.SEED ?? 1),
    includeErrorInReport: true,
  });
}
