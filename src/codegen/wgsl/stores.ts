/** How a shader gets at the array that it changes: `cellAt(at)`, `store(at, cell)` and `update(at, operand)`, over binding 2. */
import { DTYPES, type DType } from "../../../runtime/array/dtypes.js";
import type { Operator } from "../../../runtime/scalar/operations.js";
import { cellType, loadCell, wordsIn } from "./cells.js";

const ATOMICS: Partial<Record<Operator, string>> = {
  "+": "atomicAdd",
  "-": "atomicSub",
  "&": "atomicAnd",
  "|": "atomicOr",
  "^": "atomicXor",
  min: "atomicMin",
  max: "atomicMax",
};

function cellsOf(type: string): string {
  return `@group(0) @binding(2) var<storage, read_write> cells: array<${type}>;`;
}

/** The lines that find the `word` that a narrow element lies in, and its `shift` there. */
function wordOf(bytes: number): string {
  return `  let word = &cells[at >> ${Math.log2(4 / bytes)}];\n  let shift = u32(at & ${4 / bytes - 1}) * ${8 * bytes};`;
}

function storeLines(dtype: DType, isAtomic: boolean): string {
  const [{ bytes }, count] = [DTYPES[dtype], wordsIn(dtype)];
  // Threads that store other elements of the word, or the same value, do not disturb these two.
  if (bytes < 4)
    return `${wordOf(bytes)}
  atomicAnd(word, ~((cell ^ ${2 ** (8 * bytes) - 1}) << shift));
  atomicOr(word, cell << shift);`;
  const words =
    count === 1
      ? [["at", "cell"]]
      : [..."xyzw".slice(0, count)].map((own, k) => [`${count} * at + ${k}`, `cell.${own}`]);
  return words
    .map(([at, word]) => (isAtomic ? `  atomicStore(&cells[${at}], ${word});` : `  cells[${at}] = ${word};`))
    .join("\n");
}

/** `cellAt` and `store`. With `mayRace`, several threads may store one value to a position at once. */
export function accessOf(dtype: DType, mayRace: boolean = false): string {
  const isAtomic = mayRace || DTYPES[dtype].bytes < 4;
  const word = (k: string): string => (isAtomic ? `atomicLoad(&cells[${k}])` : `cells[${k}]`);
  return `${cellsOf(isAtomic ? "atomic<u32>" : "u32")}

fn cellAt(at: i32) -> ${cellType(dtype)} { return ${loadCell(dtype, word, "at")}; }

fn store(at: i32, cell: ${cellType(dtype)}) {
${storeLines(dtype, isAtomic)}
}`;
}

function updateHeader(dtype: DType): string {
  return `fn update(at: i32, operand: ${cellType(dtype)})`;
}

/** Whether a combination of 64-bit integers is done word by word: whoever makes the low word wrap around carries. */
export function isCarried(dtype: DType, operator: Operator | undefined): boolean {
  return dtype.endsWith("int64") && (operator === "+" || operator === "-");
}

function carrying(operator: Operator): string {
  return `  let low = ${ATOMICS[operator]}(&cells[2 * at], operand.x);
  let high = operand.y + u32(${operator === "+" ? "low + operand.x < low" : "low < operand.x"});
  if (high != 0) { ${ATOMICS[operator]}(&cells[2 * at + 1], high); }`;
}

/** `update` where no two threads share a position. It calls `combined(old, operand)`. */
export function plainUpdate(dtype: DType): string {
  return `${accessOf(dtype)}\n\n${updateHeader(dtype)} { store(at, combined(cellAt(at), operand)); }`;
}

/** `update` where threads may share a position, for a dtype of up to 32 bits or a sum that `isCarried`. */
export function atomicUpdate(dtype: DType, operator: Operator): string {
  const { kind, bytes } = DTYPES[dtype];
  const header = updateHeader(dtype);
  if (isCarried(dtype, operator)) return `${cellsOf("atomic<u32>")}\n\n${header} {\n${carrying(operator)}\n}`;
  if (bytes === 4 && kind !== "float" && ATOMICS[operator]) {
    const type = kind === "int" ? "i32" : "u32";
    return `${cellsOf(`atomic<${type}>`)}\n\n${header} { ${ATOMICS[operator]}(&cells[at], ${type}(operand)); }`;
  }
  const mask = 2 ** (8 * bytes) - 1;
  const next = bytes === 4 ? "combined(seen, operand)" : `seen ^ ((old ^ combined(old, operand)) << shift)`;
  return `${cellsOf("atomic<u32>")}

${header} {
${bytes === 4 ? "  let word = &cells[at];" : wordOf(bytes)}
  var seen = atomicLoad(word);
  loop {${bytes === 4 ? "" : `\n    let old = (seen >> shift) & ${mask};`}
    let swap = atomicCompareExchangeWeak(word, seen, ${next});
    seen = swap.old_value;
    continuing { break if swap.exchanged; }
  }
}`;
}
