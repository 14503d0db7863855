/** Runs a random program, fused or step by step, on random operands. */
import type { DType } from "../../runtime/array/dtypes.js";
import { IndexingError } from "../../runtime/errors/error.js";
import { nd, Tensor, tensor } from "../../src/api/index.js";
import type { Choices } from "../support/random.js";
import { OPERAND_KINDS, type RandomProgram } from "./random-programs.js";

interface Layout {
  /** The number of its storage, which other operands may lie in too. */
  readonly storage: number;
  readonly shape: number[];
  readonly strides: number[];
  readonly offset: number;
}

/** Plain data, from which the same operands can be made again. An operand may be a number, or the name of another. */
export interface Operands {
  readonly storages: readonly { readonly dtype: DType; readonly items: number[] }[];
  readonly layouts: Readonly<Record<string, Layout | number | string>>;
}

export function randomOperands(choose: Choices, n: number): Operands {
  const length = 2 * n * n + n;
  const storage = (dtype: DType, bound: number) => ({
    dtype,
    items: Array.from({ length }, () => choose.below(bound)),
  });
  const dtypes: DType[] = ["float64", "int32", "int64", "float32"];
  const dtype = choose.of(dtypes);
  const storages = [0, 1, 2].map(() => storage(choose.oneIn(8) ? choose.of(dtypes) : dtype, 7));
  storages.push(storage("int64", n), storage(choose.of(["int64", "int32"] as const), n));
  const layouts: Record<string, Layout | number | string> = {};
  for (const [name, kind] of Object.entries(OPERAND_KINDS)) {
    const shape = kind === "nn" ? [n, n] : kind === "z" ? [] : [n];
    const usual = kind === "nn" ? [[n, 1], [n, 1], [1, n], [2 * n, 1], [2 * n, 2], [-n, 1]] : [[1], [1], [2], [-1], [n]]; // prettier-ignore
    const strides = choose.of(usual).slice(0, shape.length);
    const offset = choose.of([0, 0, 1, n]) + (strides[0] < 0 ? -strides[0] * (n - 1) : 0);
    const own = { storage: /n/.test(kind) ? choose.below(3) : choose.between(3, 4), shape, strides, offset };
    const twin = { b: "a", v: "u", j: "i" }[name];
    layouts[name] = kind === "k" ? choose.below(n) : twin && choose.oneIn(6) ? twin : own;
  }
  return { storages, layouts };
}

export interface Outcome {
  /** Of each item of the result, or the code of the error. */
  readonly result: string | { dtype: DType; shape: readonly number[]; items: number[] }[];
  readonly storages: number[][];
}

const numbersOf = (items: Iterable<unknown>): number[] => Array.from(items, (item) => Number(item) + 0);

/** `run` gives the items of the result. */
export function outcomeOf({ storages, layouts }: Operands, run: (bindings) => Tensor[]): Outcome {
  const wholes = storages.map(({ dtype, items }) => tensor(items, { dtype }));
  const bindings = {};
  for (const [name, own] of Object.entries(layouts)) {
    if (typeof own !== "object") bindings[name] = typeof own === "string" ? bindings[own] : own;
    else
      bindings[name] = new Tensor(
        wholes[own.storage].data,
        wholes[own.storage].dtype,
        own.shape,
        own.strides,
        own.offset,
      );
  }
  let result: Outcome["result"];
  try {
    result = run(bindings).map((item) => ({
      dtype: item.dtype,
      shape: item.shape,
      items: numbersOf(item.toTypedArray()),
    }));
  } catch (error) {
    if (!(error instanceof IndexingError)) throw error;
    result = error.code;
  }
  return { result, storages: wholes.map(({ data }) => numbersOf(data)) };
}

/** Each step is a call of its own, so every value is stored. */
export function unfused({ steps, results }: RandomProgram, bindings): Tensor[] {
  const values = { ...bindings };
  for (const { text, args, into = "_" } of steps) {
    const [x, y, z] = args.map((name) => values[name]);
    values[into] = nd(text, { x, y, z });
  }
  return results.map((name) => values[name]);
}
