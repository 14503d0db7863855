/** What an update does to one element, and how threads share the word that it lies in. */
import { DTYPES, type DType } from "../../../runtime/dtypes.js";
import type { UpdateOp } from "../../../runtime/loops/types.js";
import { cellType, loadCell, numberIn, wordsIn } from "./cells.js";
import { OPERATIONS, unsupported } from "./operators.js";

const OPERATORS = { add: "+", sub: "-", mul: "*", min: "min", max: "max" } as const;

const ATOMICS: Partial<Record<UpdateOp, string>> = { add: "atomicAdd", sub: "atomicSub" };

function quotient(encoding: string, x: string, y: string): string | undefined {
  return { i32: `${x} / ${y}`, wide: `wideQuotient(${x}, ${y})`, f32: `divide32(${x}, ${y})` }[encoding];
}

/** The new cell from the cells `old` and `value`. A narrow integer's upper bits are left for the store to drop. */
function combined(op: UpdateOp, dtype: DType): string {
  if (op === "set") return "value";
  const { kind, bytes, lanes } = DTYPES[dtype];
  if (kind === "bool") return `u32(old != 0 ${op === "add" || op === "max" ? "||" : "&&"} value != 0)`;
  const parts = Array.from({ length: lanes }, (_, lane) => {
    const [{ code: x, encoding }, { code: y }] = [numberIn(dtype, "old", lane), numberIn(dtype, "value", lane)];
    const code = op === "div" ? quotient(encoding, x, y) : OPERATIONS[encoding][OPERATORS[op]]?.(x, y);
    if (code === undefined || (lanes === 2 && op !== "add" && op !== "sub")) throw unsupported(`${op} on ${dtype}`);
    if (encoding === "wide") return `${code}.${bytes === 8 ? "xy" : "x"}`;
    return encoding === "i32" ? `u32(${code})` : dtype === "float16" ? `toHalf(${code})` : code;
  });
  return lanes === 2 ? `${cellType(dtype)}(${parts.join(", ")})` : parts[0];
}

/** `update(at, value)`. On a dtype of up to 32 bits it is atomic; on a wider one, threads must not share a position. */
export function updateFunction(op: UpdateOp, dtype: DType): string {
  const { kind, bytes } = DTYPES[dtype];
  const header = `fn update(at: i32, value: ${cellType(dtype)})`;
  const atomic = bytes !== 4 ? undefined : op === "set" ? "atomicStore" : kind === "float" ? undefined : ATOMICS[op];
  if (atomic) return `${header} { ${atomic}(&cells[at], value); }`;
  if (bytes > 4) {
    const words = wordsIn(dtype);
    return `${header} {
  let old = ${loadCell(dtype, (k) => `atomicLoad(&cells[${k}])`, "at")};
  let cell = ${combined(op, dtype)};
  for (var k = 0; k < ${words}; k++) { atomicStore(&cells[${words} * at + k], cell[k]); }
}`;
  }
  const [packed, bits] = [4 / bytes, 8 * bytes];
  return `${header} {
  let shift = u32(at) % ${packed} * ${bits};
  var word = atomicLoad(&cells[at / ${packed}]);
  loop {
    let old = extractBits(word, shift, ${bits});
    let swap = atomicCompareExchangeWeak(&cells[at / ${packed}], word, insertBits(word, ${combined(op, dtype)}, shift, ${bits}));
    if (swap.exchanged) { return; }
    word = swap.old_value;
  }
}`;
}
