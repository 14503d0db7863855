/** WGSL's table of scalar operations: on i32 where the ranges show that it is exact, else on wide integers or a float's bits. */
import { isDType, isInteger } from "../../../runtime/array/dtypes.js";
import { IndexingError } from "../../../runtime/errors/error.js";
import type { Operator } from "../../../runtime/scalar/operations.js";
import { WIDE_BITS, type Encoding } from "../../../runtime/gpu/program.js";
import type { Application, Term } from "../../ir/term.js";
import { asFloatBits, asI32, asWide, cellOf, numberIn, type Held } from "./cells.js";

type Table = Partial<Record<Operator, (x: string, y: string) => string>>;

const infix =
  (sign: string) =>
  (x: string, y: string): string =>
    `${x} ${sign} ${y}`;
const call =
  (name: string) =>
  (x: string, y: string): string =>
    `${name}(${x}, ${y})`;

/** All six comparisons, from two. */
function comparisons(less: (x: string, y: string) => string, equal: (x: string, y: string) => string): Table {
  return {
    "<": less,
    ">": (x, y) => less(y, x),
    "<=": (x, y) => `${less(x, y)} || ${equal(x, y)}`,
    ">=": (x, y) => `${less(y, x)} || ${equal(x, y)}`,
    "==": equal,
    "!=": (x, y) => `!${equal(x, y)}`,
  };
}

function infixes(...signs: Operator[]): Table {
  return Object.fromEntries(signs.map((sign) => [sign, infix(sign)]));
}

const OPERATIONS: Record<Encoding, Table> = {
  bool: { "&": infix("&&"), "|": infix("||"), "^": infix("!="), not: (x) => `!${x}` },
  i32: {
    ...infixes("+", "-", "*", "&", "|", "^", "<", "<=", ">", ">=", "==", "!="),
    "/": call("quotientOf"),
    "//": call("floorDivide"),
    "%": call("modulo"),
    abs: (x) => `abs(${x})`,
    min: call("min"),
    max: call("max"),
    fromEnd: (x, y) => `${x} + select(0, ${y}, ${x} < 0)`,
  },
  wide: {
    ...infixes("&", "|", "^"),
    ...comparisons(call("wideLess"), (x, y) => `all(${x} == ${y})`),
    "+": call("wideAdd"),
    "-": call("wideSubtract"),
    "*": call("wideMultiply"),
    "/": call("wideQuotient"),
    "//": call("wideFloorDivide"),
    "%": call("wideModulo"),
    abs: (x) => `wideAbs(${x})`,
    min: call("wideMin"),
    max: call("wideMax"),
    fromEnd: (x, y) => `wideAdd(${x}, select(vec3u(), ${y}, isNegative(${x})))`,
  },
  f32: {
    ...comparisons(call("less32"), call("equal32")),
    "+": call("add32"),
    "-": call("subtract32"),
    "*": call("multiply32"),
    "/": call("divide32"),
    isWhole: (x) => `isWhole(single(${x}))`,
    "//": call("floorDivide32"),
    "%": call("modulo32"),
    abs: (x) => `${x} & 0x7fffffff`,
    min: call("min32"),
    max: call("max32"),
  },
  f64: {
    ...comparisons(call("less64"), call("equal64")),
    abs: (x) => `${x} & vec2u(0xffffffff, 0x7fffffff)`,
    isWhole: (x) => `isWhole(unpack(${x}, DOUBLE))`,
    min: call("min64"),
    max: call("max64"),
  },
};

export function encodingOf({ kind, type, min, max }: Term): Encoding {
  if (type === "object") throw new IndexingError("unsupported", "a device cannot hold object tensors");
  if (type === "bool") return type;
  if (type.startsWith("float")) return type === "float64" ? "f64" : "f32";
  return (type === "size" && kind !== "constant") || (min >= -(2 ** 31) && max < 2 ** 31) ? "i32" : "wide";
}

function unsupported({ operator, type }: Application): IndexingError {
  const what = operator === "hypot" ? "abs of a complex number" : `${operator} on ${type}`;
  const isInSingles = type === "float64" && operator in OPERATIONS.f32;
  const fix = isInSingles ? "use float32, or the CPU" : "work that array out on the CPU with nd, and pass it in";
  return new IndexingError("unsupported", `a device cannot compute ${what} exactly`, undefined, fix);
}

/** The value in another encoding that holds it. */
export function converted(x: Held, encoding: Encoding): string {
  if (x.encoding === encoding) return x.code;
  if (encoding === "f32" || encoding === "f64") return asFloatBits(x, encoding === "f32" ? 4 : 8);
  return encoding === "wide" ? asWide(x) : asI32(x);
}

/** The encoding that an operation works in. */
function workingEncoding(term: Application, args: readonly Held[]): Encoding {
  const all = [encodingOf(term), ...args.map(({ encoding }) => encoding)];
  const widest = (["f64", "f32", "wide", "i32"] as const).find((encoding) => all.includes(encoding));
  return widest ?? (OPERATIONS.bool[term.operator] ? "bool" : "i32");
}

/** A result as a value of the term's type: rounded to it or wrapped around, by way of that type's cell. */
function fitted(x: Held, term: Application): string {
  const { type } = term;
  if (type === "float16") return `fromHalf(${x.encoding === "f32" ? `toHalf(${x.code})` : asFloatBits(x, 2)})`;
  return converted(isDType(type) && isInteger(type) ? numberIn(type, cellOf(type, [x])) : x, encodingOf(term));
}

export function operatorCode(term: Application, args: readonly Held[]): string {
  const { operator, type } = term;
  const own = encodingOf(term);
  if (operator === "cast") return fitted(args[0], term);
  if (operator === "where") return `select(${converted(args[2], own)}, ${converted(args[1], own)}, ${args[0].code})`;
  // A remainder is no wider than its operands, whatever its range says, and wide division is slow to compile.
  if (operator === "%" && own === "wide" && args.every(({ encoding }) => encoding === "i32")) {
    return `widen(modulo(${args[0].code}, ${args[1].code}))`;
  }
  const encoding = workingEncoding(term, args);
  const [x, y] = args.map((arg) => converted(arg, encoding));
  const code = OPERATIONS[encoding][operator]?.(x, y);
  if (code === undefined) throw unsupported(term);
  if (type === "int" && Math.max(-term.min, term.max) >= 2 ** WIDE_BITS && /[-+*]/.test(operator)) {
    return operator === "*" ? `checkedMultiply(${x}, ${y})` : `checked(${code})`;
  }
  return own === "bool" ? code : fitted({ code: `(${code})`, encoding }, term);
}
