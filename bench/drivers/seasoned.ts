/** ndidx in a process that has used many dtypes and expressions, so that its shared code has seen them all. */
import type * as Api from "../../src/api/index.js";
import { built } from "../built.js";
import type { Driver } from "../sides/runner.js";
import { CALLS, NOVEL, WORKLOADS, type Operands } from "../workloads.js";
import { ndidx } from "./ndidx.js";

const { arange, zeros } = (await built("index")) as typeof Api;

const DTYPES = [
  "int8",
  "uint8",
  "int16",
  "uint16",
  "int32",
  "uint32",
  "int64",
  "uint64",
  "float16",
  "float32",
  "float64",
] as const;

/** The small side takes the plain loops, and the large one the stager. */
const ROUNDS = [
  { side: 12, calls: 20 },
  { side: 192, calls: 2 },
];

function operandsOf(dtype: Api.DType, indices: Api.DType, side: number): Operands {
  const fill = (shape: number[], type: Api.DType, bound: number): Api.Tensor => {
    const { length } = zeros(shape, "bool").data;
    const values = arange(bound).idx`[${arange(length)} * 7 % ${bound}]`;
    return zeros(shape, type).at`[...]`.assign(values.reshape(shape));
  };
  const values = (...shape: number[]): Api.Tensor => fill(shape, dtype, 100);
  const picks = (length: number): Api.Tensor => fill([length], indices, side);
  const many = (side * side) / 4;
  return {
    ...{ a: values(side, side), img: values(side, side, 3), table: values(side, side), t: values(8, 5, 4) },
    ...{ bins: values(side), w: values(many), dy: values(side, side), u: values(100), v: values(100) },
    ...{ ids: picks(side), cols: picks(side / 4), r: picks(many), c: picks(many), at: picks(many) },
    ...{ m: fill([side, side], "bool", 2), keep: fill([side], "bool", 2), three: fill([3], indices, 4) },
    ...{ k: 2, x: 25, y: 75 },
  };
}

export function season(): Driver {
  for (const [order, dtype] of DTYPES.entries()) {
    for (const { side, calls } of ROUNDS) {
      const operands = operandsOf(dtype, order % 2 ? "int32" : "int64", side);
      for (const workload of [...NOVEL, ...CALLS, ...WORKLOADS]) {
        for (let call = 0; call < calls; call++) workload.ndidx(operands);
      }
    }
  }
  return ndidx;
}
