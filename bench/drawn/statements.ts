/** Whole lines, as programs that people port have them. */
import { Dice, namedIn, type Drawn, type Recipe } from "./draw.js";

type Recipes = Record<string, Recipe>;

interface Statement {
  readonly name: string;
  readonly numpy: string;
  /** Its operands, for about `size` elements, which `height × width` is too. */
  readonly arrays: (sizes: Record<"size" | "height" | "width", number>, dice: Dice) => Recipes;
  readonly isRounded?: boolean;
}

const floats = (...shape: number[]): Recipe => [shape, "float32", 100];
const doubles = (...shape: number[]): Recipe => [shape, "float64", 100];
const bytes = (...shape: number[]): Recipe => [shape, "uint8", 256];
const part = (size: number, divisor: number): number => Math.ceil(size / divisor);

/** Rows of some hundreds. */
function rowsOf(size: number, dice: Dice): [number, number] {
  const length = dice.between(128, 1024);
  return [part(size, length), length];
}

export const STATEMENTS: readonly Statement[] = [
  {
    name: "an image to a model's input",
    numpy:
      "np.ascontiguousarray((img.transpose(2, 0, 1).astype(np.float32) / 255 - mean[:, None, None]) / (std[:, None, None] + 1))",
    arrays: ({ height, width }) => ({ img: bytes(height, part(width, 3), 3), mean: floats(3), std: floats(3) }),
  },
  {
    name: "a stencil",
    numpy:
      "v[1:-1, 1:-1] = a[1:-1, 1:-1] + 0.1 * (a[2:, 1:-1] + a[:-2, 1:-1] + a[1:-1, 2:] + a[1:-1, :-2] - 4 * a[1:-1, 1:-1])",
    arrays: ({ height, width }) => ({ v: floats(height, width), a: floats(height, width) }),
  },
  {
    name: "embeddings",
    numpy: "table[ids] + place",
    arrays: ({ size }, dice): Recipes => {
      const [count, length] = rowsOf(size, dice);
      return {
        table: floats(20_000, length),
        ids: [[8, part(count, 8)], "int64", 20_000],
        place: floats(part(count, 8), length),
      };
    },
  },
  {
    name: "corners of boxes",
    numpy: "y[:, :2] = x[:, :2] - x[:, 2:] / 2",
    arrays: ({ size }) => ({ y: floats(part(size, 4), 4), x: floats(part(size, 4), 4) }),
  },
  {
    name: "a segmentation to colours",
    numpy: "colours[logits.argmax(0)]",
    arrays: ({ height, width }) => ({ colours: bytes(21, 3), logits: floats(21, part(height, 3), part(width, 3)) }),
  },
  {
    name: "pairwise distances",
    numpy: "np.sqrt((x[:, None, 0] - x[None, :, 0]) ** 2 + (x[:, None, 1] - x[None, :, 1]) ** 2)",
    arrays: ({ height }) => ({ x: floats(height, 2) }),
  },
  {
    name: "softmax",
    numpy: "e = np.exp((x - x.max(1, keepdims=True)) / 8); e / e.sum(1, keepdims=True)",
    arrays: ({ size }, dice) => ({ x: floats(...rowsOf(size, dice)) }),
    isRounded: true,
  },
  {
    name: "layer norm",
    numpy: "(x - x.mean(1, keepdims=True)) / np.sqrt(x.var(1, keepdims=True) + 1e-5) * gain",
    arrays: ({ size }, dice): Recipes => {
      const [count, length] = rowsOf(size, dice);
      return { x: floats(count, length), gain: floats(length) };
    },
    isRounded: true,
  },
  {
    name: "standard scores of columns",
    numpy: "(x - x.mean(0)) / x.std(0)",
    arrays: ({ size }, dice) => ({ x: doubles(...rowsOf(size, dice)) }),
    isRounded: true,
  },
  {
    name: "grey from RGB",
    numpy: "(0.299 * img[..., 0] + 0.587 * img[..., 1] + 0.114 * img[..., 2]).astype(np.uint8)",
    arrays: ({ height, width }) => ({ img: bytes(height, part(width, 3), 3) }),
  },
  {
    name: "a model's output to pixels",
    numpy: "np.clip(x.transpose(1, 2, 0) * 3.5 - 20, 0, 255).astype(np.uint8)",
    arrays: ({ height, width }) => ({ x: floats(3, height, part(width, 3)) }),
  },
  {
    name: "a leaky ReLU",
    numpy: "np.where(x > 50, x, 0.01 * x)",
    arrays: ({ size }) => ({ x: floats(size) }),
  },
  {
    name: "max pooling",
    numpy: "np.maximum(np.maximum(x[::2, ::2], x[1::2, ::2]), np.maximum(x[::2, 1::2], x[1::2, 1::2]))",
    arrays: ({ height, width }) => ({ x: floats(2 * part(height, 2), 2 * part(width, 2)) }),
  },
  {
    name: "confident detections",
    numpy: "p[p[:, 4:].max(1) > 98]",
    arrays: ({ size }) => ({ p: floats(part(size, 84), 84) }),
  },
  {
    name: "the nearest row",
    numpy: "((x - q) ** 2).sum(1).argmin()",
    arrays: ({ size }, dice): Recipes => {
      const [count, length] = rowsOf(size, dice);
      return { x: floats(count, length), q: floats(length) };
    },
  },
  {
    name: "edges of a mesh",
    numpy: "np.linalg.norm(points[faces[:, 1]] - points[faces[:, 0]], axis=1)",
    arrays: ({ size }) => ({
      points: doubles(part(size, 18), 3),
      faces: [[part(size, 9), 3], "int32", part(size, 18)],
    }),
    isRounded: true,
  },
  {
    name: "pre-emphasis of a sound",
    numpy: "np.concatenate([s[:1], s[1:] - 0.97 * s[:-1]])",
    arrays: ({ size }) => ({ s: doubles(size) }),
  },
  {
    name: "a periodic difference",
    numpy: "np.roll(u, 1, 0) + np.roll(u, -1, 1) - 2 * u",
    arrays: ({ height, width }) => ({ u: doubles(height, width) }),
  },
];

export function statementCase(seed: number, { name, numpy, arrays: arraysOf, isRounded }: Statement): Drawn {
  const dice = new Dice(seed, name);
  const size = dice.between(500_000, 4_000_000);
  const height = dice.between(0.7 * Math.sqrt(size), 1.4 * Math.sqrt(size));
  const arrays = namedIn(numpy, arraysOf({ size, height, width: part(size, height) }, dice));
  const note = Object.entries(arrays).map(([own, [shape, dtype]]) => `${own} ${dtype}[${shape.join(", ")}]`);
  const isWrite = /^\w+\[[^=]*\] = /.test(numpy);
  return {
    name,
    numpy,
    note: note.join(", "),
    arrays,
    numbers: {},
    transposed: false,
    call: "program",
    isWrite,
    isRounded,
  };
}
