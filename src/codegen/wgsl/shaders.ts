/** The shaders of kernels that fill a new array, and of checks. */
import { DTYPES, type DType } from "../../../runtime/array/dtypes.js";
import { entryPoint } from "../../../runtime/gpu/prelude.js";
import type { Kernel } from "../../ir/program.js";
import type { Term } from "../../ir/term.js";
import { Body } from "./body.js";
import { cellOf, cellType, numberIn } from "./cells.js";
import { addChecks, type Pending } from "./checks.js";
import { Module, type ShaderText } from "./module.js";
import { converted, encodingOf } from "./operators.js";
import { forGroups, forPoints, roundsOf } from "./points.js";

/** The code of the cell that a kernel stores at the current point. */
export function storedCell(body: Body, dtype: DType, { value }: Pick<Kernel, "value">): string {
  return cellOf(
    dtype,
    value.map((part) => body.value(part)),
  );
}

/** Binds a variable for each part of an element to what the WGSL variable `cell` holds. */
export function bindCell(body: Body, dtype: DType, parts: readonly Term[], cell: string): void {
  parts.forEach((part, lane) => body.bind(part, converted(numberIn(dtype, cell, lane), encodingOf(part))));
}

export function checkShader(pending: readonly Pending[]): ShaderText {
  const module = new Module(0);
  module.add(entryPoint("main", addChecks(module, pending).join("\n")));
  return module.finish();
}

/**
 * A thread stores whole words, so narrow elements need no atomics. Of a mask it makes four bits, since with a whole word
 * its neighbours would load from far apart. The shader also makes the `pending` checks.
 */
export function fillShader(kernel: Kernel, pending: readonly Pending[]): ShaderText {
  const { place, loops, value } = kernel;
  const isMask = place.cell === "bit";
  const dtype = isMask ? "bool" : (place.cell as DType);
  const [{ bytes }, module] = [DTYPES[dtype], new Module(1)];
  module.add(
    `@group(0) @binding(2) var<storage, read_write> result: array<${isMask ? "atomic<u32>" : cellType(dtype)}>;`,
  );
  const body = new Body(module);
  const cell = (): string => storedCell(body, dtype, kernel);
  body.prepare(value);
  if (bytes >= 4) forPoints(body, loops, () => body.line(`result[n] = ${cell()};`));
  else {
    const store = isMask
      ? "if (word != 0) { atomicOr(&result[n >> 3], word << (u32(n & 7) * 4)); }"
      : "result[n] = word;";
    forGroups(body, loops, { count: 4 / bytes, bits: isMask ? 1 : 8 * bytes }, cell, () => body.line(store));
  }
  body.finish("fill(first: i32, end: i32)");
  const lines = [...addChecks(module, pending), "  if (points.x < points.y) { fill(points.x, points.y); }"];
  module.add(entryPoint("main", lines.join("\n")));
  return module.finish({ rounds: roundsOf(value, Math.ceil(4 / bytes)) });
}
