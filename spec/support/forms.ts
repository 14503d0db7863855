/** Random subscripts in two stages: a form fixes the text and the operands' types, and is then fitted to sizes. */
import type { DType } from "../../runtime/array/dtypes.js";
import { product, range, sum, type Grid, type Shape } from "./grid.js";
import { INTEGER_DTYPES, itemOf, LAYOUTS, operandOf, REAL_DTYPES } from "./operands.js";
import type { Choices } from "./random.js";
import type { IndexItem, Mode } from "./reference.js";

/** What the items of one subscript share while they are fitted. */
export interface Fitting {
  readonly choose: Choices;
  readonly bindings: Record<string, unknown>;
  /** Whether an index may fall outside its axis. */
  readonly stray: boolean;
  /** The shape that index arrays broadcast to. The first item with a length of its own settles the last size. */
  readonly joint: { readonly sizes: number[]; settled: boolean };
}

export interface ItemForm {
  readonly text: string;
  /** How many axes it takes, and how many it gives when it stands alone. */
  readonly takes: number;
  readonly gives: number;
  /** Index arrays are fitted by rising `turn`, those with the least freedom first. Basic items have none. */
  readonly turn?: number;
  fit(sizes: Shape, fitting: Fitting): IndexItem;
}

export interface SubscriptForm {
  readonly mode: Mode;
  readonly items: readonly ItemForm[];
  readonly text: string;
  /** The rank of the result. */
  readonly rank: number;
}

/** `name` is free for the item's bindings; `room` is how many axes are left. */
type Maker = (choose: Choices, name: string, room: number) => ItemForm;

function fixed(text: string, takes: number, gives: number, item: IndexItem): ItemForm {
  return { text, takes, gives, fit: () => item };
}

function randomIndex(size: number, signed: boolean, { choose, stray }: Fitting): number {
  const reach = stray && choose.oneIn(3) ? 2 * size + 2 : Math.max(size, 1);
  return choose.between(signed ? -reach : 0, reach - 1);
}

function bind(name: string, dtype: DType, { shape, values }: Grid<number>, { choose, bindings }: Fitting): void {
  const grid = { shape, values: values.map((n) => itemOf(dtype, n)) };
  bindings[name] = operandOf(dtype, grid, choose.oneIn(2) ? choose.of(LAYOUTS) : "dense", choose);
}

/** The length that an item should have, given the one it would like. */
function settle({ joint }: Fitting, length: number): number {
  if (!joint.settled) joint.sizes[joint.sizes.length - 1] = length;
  joint.settled = true;
  return joint.sizes[joint.sizes.length - 1];
}

function literalArray(text: string, item: IndexItem, takes: number, length: number): ItemForm {
  const fit: ItemForm["fit"] = (_, fitting) => (length !== 1 && settle(fitting, length), item);
  return { text, takes, gives: 1, turn: 0, fit };
}

const whole: Maker = () => fixed(":", 1, 1, { kind: "slice" });

const literalInteger: Maker = (choose) => {
  const value = choose.of([0, -1, 1, -2]);
  return fixed(`${value}`, 1, 0, { kind: "integer", value });
};

const boundInteger: Maker = (_, name) => ({
  text: name,
  takes: 1,
  gives: 0,
  fit: ([size], fitting) => ({ kind: "integer", value: (fitting.bindings[name] = randomIndex(size, true, fitting)) }),
});

const literalSlice: Maker = (choose) => {
  const [start, stop] = [
    [1, -2, 0, -1, 7],
    [-1, 2, 7, 3, -7],
  ].map((bounds) => (choose.oneIn(3) ? choose.of(bounds) : undefined));
  const step = choose.of([undefined, -1, 2, 1, -2, 3]);
  return fixed([start, stop, step].join(":").replace(/(?<=:.*):$/, ""), 1, 1, { kind: "slice", start, stop, step });
};

const boundSlice: Maker = (_, name) => ({
  text: `${name}Start:${name}Stop:${name}Step`,
  takes: 1,
  gives: 1,
  fit([size], { choose, bindings }) {
    const step = choose.of([1, 1, -1, 2, -2, 3]);
    const ends = [choose.between(-1, size >> 1), choose.between(size >> 1, size + 2)];
    const [start, stop] = (step > 0 ? ends : ends.reverse()).map((end) => (choose.oneIn(3) ? end - size : end));
    Object.assign(bindings, { [`${name}Start`]: start, [`${name}Stop`]: stop, [`${name}Step`]: step });
    return { kind: "slice", start, stop, step };
  },
});

const list: Maker = (choose) => {
  const values = range(choose.of([1, 2, 3, 2, 0])).map(() => choose.between(-2, 1));
  return literalArray(`[${values.join(", ")}]`, { kind: "array", shape: [values.length], values }, 1, values.length);
};

/** Ways to write an index array, each with the operand that makes it come to `index`. */
const INDEX_SPELLINGS: readonly (readonly [spell: (name: string) => string, operand: (index: number) => number])[] = [
  [(name) => name, (index) => index],
  [(name) => `${name} - 1`, (index) => index + 1],
  [(name) => `${name} // 2`, (index) => 2 * index + 1],
  [(name) => `-${name}`, (index) => 0 - index],
];

const array: Maker = (choose, name) => {
  const rank = choose.of([1, 1, 1, 2, 2, 3, 0]);
  const computed = rank > 0 && choose.oneIn(3);
  const [spell, operand] = INDEX_SPELLINGS[computed ? choose.between(1, 3) : 0];
  const dtype = choose.of<DType>(computed || !choose.oneIn(2) ? ["int32", "int64"] : INTEGER_DTYPES);
  const fit: ItemForm["fit"] = ([size], fitting) => {
    const shape = fitting.joint.sizes.slice(3 - rank).map((n) => (fitting.choose.oneIn(5) ? 1 : n));
    if (rank > 0 && fitting.choose.oneIn(40)) shape[0]++;
    const limit = dtype.endsWith("int8") ? 60 : 16000;
    const values = range(product(shape)).map(() => randomIndex(Math.min(size, limit), dtype[0] === "i", fitting));
    bind(name, dtype, { shape, values: values.map(operand) }, fitting);
    return { kind: "array", shape, values };
  };
  return { text: spell(name), takes: 1, gives: rank, turn: 2, fit };
};

/** Ways to write a mask over numbers, each with the numbers that it drops and those that it keeps. */
const MASK_SPELLINGS: readonly (readonly [spell: (name: string) => string, dropped: number[], kept: number[]])[] = [
  [(name) => `${name} > 5`, [0, 5], [6, 100]],
  [(name) => `(${name} >= 2) & (${name} < 9)`, [1, 9], [2, 8]],
  [(name) => `~(${name} % 2 == 0) | (${name} == 4)`, [0, 6], [4, 7]],
];

const mask: Maker = (choose, name, room) => {
  const rank = Math.min(room, choose.of([1, 1, 1, 2, 3]));
  const dtype = choose.oneIn(2) ? choose.of(REAL_DTYPES) : "bool";
  const [spell, dropped, kept] = dtype === "bool" ? [String, [0], [1]] : choose.of(MASK_SPELLINGS);
  const fit: ItemForm["fit"] = (sizes, fitting) => {
    const shape = fitting.choose.oneIn(40) ? sizes.with(-1, sizes[rank - 1] + 1) : sizes;
    const size = product(shape);
    const wanted = settle(fitting, Math.ceil(size * fitting.choose.of([0.5, 0.5, 0.3, 0.05, 0.95, 1, 0])));
    const values = fitting.choose.shuffled(range(size).map((i) => i < (wanted <= size ? wanted : 1)));
    bind(name, dtype, { shape, values: values.map((keep) => fitting.choose.of(keep ? kept : dropped)) }, fitting);
    return { kind: "mask", shape, values };
  };
  return { text: spell(name), takes: rank, gives: 1, turn: 1, fit };
};

const newAxis: Maker = (choose) => fixed(choose.of(["None", "np.newaxis", "tf.newaxis"]), 0, 1, { kind: "newaxis" });

const bareBoolean: Maker = (choose) => {
  const keep = !choose.oneIn(4);
  return literalArray(keep ? "True" : "False", { kind: "mask", shape: [], values: [keep] }, 0, Number(keep));
};

const BASIC = [whole, literalInteger, boundInteger, literalSlice, literalSlice, boundSlice];
const ADVANCED = [...BASIC, whole, list, array, array, array, mask, mask];

/** A valid subscript for `rank` axes. Its bindings' names start with `prefix`. */
export function subscriptForm(
  choose: Choices,
  rank: number,
  mode: Mode,
  basic: boolean,
  prefix: string,
): SubscriptForm {
  const items: ItemForm[] = [];
  const insert = (item: ItemForm): unknown => items.splice(choose.between(0, items.length), 0, item);
  const spare = choose.oneIn(3) ? choose.between(0, rank) : 0;
  for (let room = rank - spare; room > 0; room -= items[items.length - 1].takes) {
    items.push(choose.of(basic ? BASIC : ADVANCED)(choose, prefix + items.length, room));
  }
  if (choose.oneIn(4)) insert(newAxis(choose, "", 0));
  if (!basic && choose.oneIn(10)) insert(bareBoolean(choose, "", 0));
  const ellipsis = choose.oneIn(spare ? 2 : 6);
  if (ellipsis) insert(fixed("...", spare, spare, { kind: "ellipsis" }));

  const gives = (advanced: boolean): number[] =>
    items.filter(({ turn }) => (turn !== undefined) === advanced).map((item) => item.gives);
  const advancedRank = mode === "oindex" ? sum(gives(true)) : Math.max(0, ...gives(true));
  const text = `${mode === "numpy" ? "" : `.${mode}`}[${items.map((item) => item.text).join(", ") || "()"}]`;
  return { mode, items, text, rank: sum(gives(false)) + advancedRank + (ellipsis ? 0 : spare) };
}
