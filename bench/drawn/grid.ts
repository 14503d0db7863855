/** The grid: each kind of read and update, once in each band of sizes, on data of every kind. */
import { Dice, namedIn, type Drawn, type Recipe } from "./draw.js";

/** The number of elements in the array that is indexed, as powers of ten. */
export const BANDS: readonly (readonly [number, number])[] = [
  [4, 5],
  [5, 6],
  [6, 7],
  [7, 7.5],
];

const DTYPES = ["uint8", "int16", "int32", "float32", "float64"];
const DENSITIES = [0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.97];

export const FORMS: readonly string[] = [
  "a[k:-k, k:-k].copy()",
  "a[::2, ::2].copy()",
  "a[:, ::-1].copy()",
  "a[:, 1::3].copy()",
  "img[..., ::-1].copy()",
  "img[..., 1].copy()",
  "img[..., [2, 0]]",
  "table[ids]",
  "a[rows]",
  "a[:, cols]",
  "a[np.ix_(rows, cols)]",
  "a[r, c]",
  "lut[levels]",
  "a[m]",
  "a[a < x]",
  "a[(a * 2 < x + x) & (a != 1)]",
  "a[keep]",
  "a[:, wanted]",
  "img[pixels]",
  "a[k:-k, k:-k] = 0",
  "a[:, ::2] += 1",
  "img[..., 0] = 7",
  "a[m] = 0",
  "a[m] += 1",
  "a[a >= x] = 99",
  "a[rows] = b",
  "a[:, cols] = 0",
  "a[r, c] = w",
  "np.add.at(bins, at, w)",
  "np.add.at(table, ids, dy)",
];

function callOf(form: string): Pick<Drawn, "call" | "index" | "value" | "isWrite"> {
  const [, root, at, added] = /^np\.add\.at\((\w+), (\w+), (\w+)\)$/.exec(form) ?? [];
  if (root) return { call: "assignAdd", index: `${root}[${at}]`, value: added, isWrite: true };
  const [, index, plus, value] = /^(.*\]) (\+?)= (\w+)$/.exec(form) ?? [];
  if (index)
    return {
      call: plus ? "assignAdd" : "assign",
      index,
      value: /\d/.test(value) ? Number(value) : value,
      isWrite: true,
    };
  return { call: form.endsWith(".copy()") ? "copy" : "read", index: form.replace(".copy()", ""), isWrite: false };
}

export function gridCase(seed: number, form: string, [low, high]: (typeof BANDS)[number]): Drawn {
  const dice = new Dice(seed, `${form} ${low}`);
  const [size, dtype, indices] = [
    dice.between(10 ** low, 10 ** high),
    dice.pick(DTYPES),
    dice.pick(["int32", "int64"]),
  ];
  const [density, isTransposed] = [dice.pick(DENSITIES), dice.next() < 0.25];
  const height = dice.between(Math.sqrt(size) / 2, 2 * Math.sqrt(size));
  const [width, row, points] = [Math.ceil(size / height), dice.between(8, 512), Math.ceil(size / 4)];
  const [length, bins] = [Math.ceil(size / row), dice.between(64, Math.min(size, 65_536))];
  const [picks, third, rows] = [Math.ceil(length / 2), Math.ceil(width / 3), Math.ceil(height / 2)];
  const all: Record<string, Recipe> = {
    a: [isTransposed ? [width, height] : [height, width], dtype, 100],
    b: [[rows, width], dtype, 100],
    img: [[height, third, 3], dtype, 100],
    table: [[length, row], dtype, 100],
    dy: [[picks, row], dtype, 100],
    ids: [[picks], indices, length],
    rows: [[rows], indices, height],
    cols: [[Math.ceil(width / 2)], indices, width],
    r: [[points], indices, height],
    c: [[points], indices, width],
    w: [[points], dtype, 100],
    bins: [[bins], dtype, 1],
    at: [[points], indices, bins],
    lut: [[256], dtype, 100],
    levels: [[height, width], "uint8", 256],
    m: [[height, width], "bool", density],
    keep: [[height], "bool", density],
    wanted: [[width], "bool", density],
    pixels: [[height, third], "bool", density],
  };
  const arrays = namedIn(form, all);
  const numbers = namedIn(form, { k: Math.ceil(Math.min(height, width) / 8), x: Math.round(100 * density) });
  const transposed = isTransposed && "a" in arrays;
  const shapes = Object.entries(arrays).map(([name, [shape, own]]) => `${name} ${own}[${shape.join(", ")}]`);
  const isMasked = "x" in numbers || Object.values(arrays).some(([, own]) => own === "bool");
  const note = [
    ...shapes,
    ...(transposed ? ["transposed"] : []),
    ...(isMasked ? [`${Math.round(100 * density)}%`] : []),
  ].join(", ");
  return { name: form, numpy: form, note, arrays, numbers, transposed, ...callOf(form) };
}
