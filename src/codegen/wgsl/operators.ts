/** WGSL's table of scalar operations: on one word where the ranges show that it is exact, else on wide integers or a float's bits. */
import { isDType, isInteger } from "../../../runtime/array/dtypes.js";
import { IndexingError } from "../../../runtime/errors/error.js";
import { WIDE_BITS, type Encoding } from "../../../runtime/gpu/program.js";
import { MATH_FUNCTIONS, type Operator } from "../../../runtime/scalar/operations.js";
import { rangeOfType } from "../../ir/ranges.js";
import { isApplied, isConstant, type Application, type Term } from "../../ir/term.js";
import { asFloatBits, asI32, asWide, asWord, cellOf, fitsWord, numberIn, type Held } from "./cells.js";

type Printer = (x: string, y: string) => string;
type Table = Partial<Record<Operator, Printer>>;

const infix =
  (sign: string): Printer =>
  (x, y) =>
    `${x} ${sign} ${y}`;
const call =
  (name: string): Printer =>
  (...args) =>
    `${name}(${args.join(", ")})`;

function infixes(...signs: Operator[]): Table {
  return Object.fromEntries(signs.map((sign) => [sign, infix(sign)]));
}

/** Operators that the library has under their own names, as `floor32` and `log2_32`. */
function functions(bits: 32 | 64, ...names: Operator[]): Table {
  return Object.fromEntries(names.map((name) => [name, call(`${name}${/\d$/.test(name) ? "_" : ""}${bits}`)]));
}

/** All six comparisons. Only floats need their own `atMost`, because of NaN. */
function comparisons(less: Printer, equal: Printer, atMost: Printer = (x, y) => `!${less(y, x)}`): Table {
  return {
    "<": less,
    ">": (x, y) => less(y, x),
    "<=": atMost,
    ">=": (x, y) => atMost(y, x),
    "==": equal,
    "!=": (x, y) => `!${equal(x, y)}`,
  };
}

const TESTS: readonly Operator[] = ["<", "<=", ">", ">=", "==", "!="];
const EXACT_ON_BITS: readonly Operator[] = ["abs", "min", "max", "isWhole", "floor", "ceil", "trunc", "rint"];

/** The count of a shift is a u32, whatever the encoding. */
const OPERATIONS: Record<Encoding, Table> = {
  bool: { ...infixes("&", "|", "==", "!="), "^": infix("!="), min: infix("&"), max: infix("|"), not: (x) => `!${x}` },
  i32: {
    ...infixes("+", "-", "*", "&", "|", "^", ...TESTS),
    "/": call("quotientOf"),
    "//": call("floorDivide"),
    "%": call("modulo"),
    "**": (x, y) => `wrappingPower(${x}, u32(max(${y}, 0)))`,
    "<<": call("shiftLeft"),
    ">>": call("shiftRight"),
    abs: call("abs"),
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
    "**": call("wideWrappingPower"),
    "<<": call("wideShiftLeft"),
    ">>": call("wideShiftRight"),
    abs: call("wideAbs"),
    min: call("wideMin"),
    max: call("wideMax"),
    fromEnd: (x, y) => `wideAdd(${x}, select(vec3u(), ${y}, isNegative(${x})))`,
  },
  f32: {
    ...comparisons(call("less32"), call("equal32"), call("atMost32")),
    ...functions(32, ...EXACT_ON_BITS, ...MATH_FUNCTIONS, "hypot"),
    "+": call("add32"),
    "-": call("subtract32"),
    "*": call("multiply32"),
    "/": call("divide32"),
    "//": call("floorDivide32"),
    "%": call("modulo32"),
    "**": call("power32"),
  },
  f64: { ...comparisons(call("less64"), call("equal64"), call("atMost64")), ...functions(64, ...EXACT_ON_BITS) },
};

/** On the u32 words of integers that are not negative. */
const ON_UNSIGNED: Table = {
  ...infixes(...TESTS),
  "/": call("wordQuotient"),
  "//": call("wordQuotient"),
  "%": call("wordRemainder"),
  ">>": call("wordShiftRight"),
  min: call("min"),
  max: call("max"),
};

/** On the two low words of wide integers. */
const ON_INT64 = comparisons(call("int64Less"), (x, y) => `all(${x} == ${y})`);

/** On exact integers whose result may be too wide. */
const CHECKED: Table = {
  "+": (x, y) => `checked(wideAdd(${x}, ${y}))`,
  "-": (x, y) => `checked(wideSubtract(${x}, ${y}))`,
  "*": call("checkedMultiply"),
  "**": call("checkedPower"),
  "<<": call("checkedShiftLeft"),
};

/** The low word of their result depends only on the low words of the operands. */
const ON_LOW_WORDS: readonly Operator[] = ["+", "-", "*", "&", "|", "^", "<<"];

/** Any integer type that holds their operands holds their result. */
const CLOSED: readonly Operator[] = ["&", "|", "^", "%", ">>", "min", "max"];

export function encodingOf({ kind, type, min, max }: Term): Encoding {
  if (type === "object") throw new IndexingError("unsupported", "a device cannot hold object tensors");
  if (type === "bool") return type;
  if (type.startsWith("float")) return type === "float64" ? "f64" : "f32";
  return (type === "size" && kind !== "constant") || (min >= -(2 ** 31) && max < 2 ** 31) ? "i32" : "wide";
}

/** The refusal of an operation that the table lacks. Its parts let a program say it again with a place. */
export class Unsupported extends IndexingError {
  readonly operator: Operator;
  readonly summary: string;
  readonly fix: string;

  constructor({ operator, type }: Application) {
    const summary = `a device cannot compute ${operator} on ${type}`;
    const fix =
      type === "float64" && operator in OPERATIONS.f32
        ? "use float32: x.astype(np.float32), dtype=np.float32, or beside narrow integers np.float32(255). " +
          "What is float64 from the start, such as np.hanning(n), can be made with nd, cast and passed in"
        : "work that array out on the CPU with nd, and pass it in";
    super("unsupported", summary, undefined, fix);
    [this.operator, this.summary, this.fix] = [operator, summary, fix];
  }
}

/** The value in another encoding that holds it. */
export function converted(x: Held, encoding: Encoding): string {
  if (x.encoding === encoding) return x.code;
  if (encoding === "f32" || encoding === "f64") return asFloatBits(x, encoding);
  return encoding === "wide" ? asWide(x) : asI32(x);
}

function isShift(operator: Operator): boolean {
  return operator === "<<" || operator === ">>";
}

function isWide({ encoding }: Held): boolean {
  return encoding === "wide";
}

function countOf(x: Held): string {
  return isWide(x) ? `shiftCount(${x.code})` : asWord(x);
}

/** The top of int64's range is 2^63 as a double, so there it takes the type to tell. */
function fitsInt64(term: Term): boolean {
  if (term.type === "int64" || (term.kind === "load" && term.cell === "int64")) return true;
  if (isApplied(term, "cast") && term.type === "int") return fitsInt64(term.args[0]);
  return Math.max(-term.min, term.max) < 2 ** 63;
}

/** The k for which a term is the constant 2^k, if there is one. */
function exponentOf(term: Term): number | undefined {
  const digits = term.kind === "constant" ? term.value.toString(2) : "";
  return /^10*$/.test(digits) ? digits.length - 1 : undefined;
}

/** `//` and `%` by a constant power of two are a shift and a mask. */
function byPowerOfTwo({ operator, args: [, divisor] }: Application, [x, y]: readonly Held[]): Held | undefined {
  const k = operator === "//" || operator === "%" ? exponentOf(divisor) : undefined;
  if (k === undefined) return undefined;
  if (operator === "%" && k < 32) return { code: `(${asI32(x)} & ${2 ** k - 1})`, encoding: "i32" };
  if (operator === "%") return { code: `(${asWide(x)} & wideAdd(${y.code}, widen(-1)))`, encoding: "wide" };
  if (x.encoding === "wide") return { code: `wideShiftRight(${x.code}, ${k})`, encoding: "wide" };
  return { code: `(${asI32(x)} >> ${Math.min(k, 31)})`, encoding: "i32" };
}

/** A division of an i32 by another that is not negative. It cannot overflow, and needs no signed division. */
function byUnsigned({ operator, args: [dividend, divisor] }: Application, args: readonly Held[]): Held | undefined {
  if (!["/", "//", "%"].includes(operator) || args.some(isWide) || divisor.min < 0) return undefined;
  const [x, y] = args;
  if (dividend.min >= 0) {
    const print = divisor.min >= 1 ? infix(operator === "%" ? "%" : "/") : ON_UNSIGNED[operator];
    return print && { code: `i32(${print(asWord(x), asWord(y))})`, encoding: "i32" };
  }
  if (divisor.min < 1 || operator === "/") return undefined;
  return { code: `${operator === "%" ? "modulo" : "floorDivide"}ByPositive(${x.code}, ${asI32(y)})`, encoding: "i32" };
}

/** An operation on wide integers whose ranges show that one word of each is enough, or two. */
function onFewerWords({ operator, type, args: terms }: Application, args: readonly Held[]): Held | undefined {
  if (!args.some(isWide)) return undefined;
  const [x, y] = args;
  if (type === "uint32" && operator === "**")
    return { code: `wrappingPower(${asI32(x)}, ${asWord(y)})`, encoding: "i32" };
  const isUnsigned = terms.every((arg, k) => (isWide(args[k]) ? fitsWord(arg) : arg.min >= 0));
  const word = isUnsigned ? ON_UNSIGNED[operator]?.(asWord(x), asWord(y)) : undefined;
  if (word && !TESTS.includes(operator)) return { code: `vec3u(${word}, 0, 0)`, encoding: "wide" };
  const test =
    word ?? (terms.every(fitsInt64) ? ON_INT64[operator]?.(`${asWide(x)}.xy`, `${asWide(y)}.xy`) : undefined);
  return test === undefined ? undefined : { code: `(${test})`, encoding: "bool" };
}

/** The encoding that an operation works in. */
function workingEncoding(term: Application, args: readonly Held[]): Encoding {
  const { operator, type } = term;
  const own = encodingOf(term);
  if (ON_LOW_WORDS.includes(operator) && (own === "i32" || type === "uint32")) return "i32";
  const all = (isShift(operator) ? args.slice(0, 1) : args).map(({ encoding }) => encoding);
  if (!CLOSED.includes(operator)) all.push(own);
  const widest = (["f64", "f32", "wide", "i32"] as const).find((encoding) => all.includes(encoding));
  return widest ?? (OPERATIONS.bool[operator] ? "bool" : "i32");
}

/** The result of an operation before it is fitted to the term's type, if the table has the operation. */
function computed(term: Application, args: readonly Held[]): Held | undefined {
  const { operator, type } = term;
  const isChecked = type === "int" && Math.max(-term.min, term.max) >= 2 ** WIDE_BITS;
  const checked = isChecked ? CHECKED[operator] : undefined;
  if (checked) return { code: checked(asWide(args[0]), asWide(args[1])), encoding: "wide" };
  if (type === "float64" && operator === "*" && isConstant(term.args[1], -1))
    return { code: `(${converted(args[0], "f64")} ^ vec2u(0, 0x80000000))`, encoding: "f64" };
  const encoding = workingEncoding(term, args);
  const isOnIntegers = encoding === "i32" || encoding === "wide";
  const short = isOnIntegers && (byPowerOfTwo(term, args) ?? byUnsigned(term, args) ?? onFewerWords(term, args));
  if (short) return short;
  const operands = args.map((arg, k) => (k === 1 && isShift(operator) ? countOf(arg) : converted(arg, encoding)));
  const code = OPERATIONS[encoding][operator]?.(...(operands as [string, string]));
  const isTest = TESTS.includes(operator) || operator === "isWhole";
  return code === undefined ? undefined : { code: `(${code})`, encoding: isTest ? "bool" : encoding };
}

/** Whether an integer result may lie outside its dtype. The term's range is then all of the dtype's. */
function mayWrap({ operator, type, args, min, max }: Application): boolean {
  const all = rangeOfType(type);
  return min === all.min && max === all.max && !(CLOSED.includes(operator) && args.every((arg) => arg.type === type));
}

/** A result as a value of the term's type: rounded to it, or wrapped around by way of that type's cell. */
function fitted(x: Held, term: Application): string {
  const { operator, type, args } = term;
  const own = encodingOf(term);
  if (own === "bool") return x.encoding === "bool" ? x.code : `(${asI32(x)} != 0)`;
  if (own === "f32" || own === "f64") {
    const bits = asFloatBits(x, own, args[0]);
    if (type !== "float16" || EXACT_ON_BITS.includes(operator)) return bits;
    // By way of a float32, a double would be rounded twice. An integer that float16 has room for would not.
    return `fromHalf(${x.encoding === "f64" ? `halfOfDouble(${x.code})` : `toHalf(${bits})`})`;
  }
  if (!isDType(type) || !isInteger(type) || type === "int32") return converted(x, own);
  // A uint32 that was worked out as an i32 has the right bits, but not the right sign.
  return converted(type === "uint32" || mayWrap(term) ? numberIn(type, cellOf(type, [x])) : x, own);
}

/** Whether the table has the term's operation for its types. */
export function canCompute(term: Application): boolean {
  if ([term, ...term.args].some(({ type }) => type === "object")) return false;
  if (term.operator === "cast" || term.operator === "where") return true;
  const args = term.args.map((arg) => ({ code: "x", encoding: encodingOf(arg) }));
  return computed(term, args) !== undefined;
}

export function operatorCode(term: Application, args: readonly Held[]): string {
  const own = encodingOf(term);
  if (term.operator === "where")
    return `select(${converted(args[2], own)}, ${converted(args[1], own)}, ${args[0].code})`;
  const result = term.operator === "cast" ? args[0] : computed(term, args);
  if (!result) throw new Unsupported(term);
  return fitted(result, term);
}
