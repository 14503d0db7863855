/** Kernels as shaders, with a thread for each point or each word. */
import { DTYPES, type DType } from "../../../runtime/array/dtypes.js";
import { entryPoint, FIXED_FAULTS } from "../../../runtime/gpu/prelude.js";
import { TRUE } from "../../ir/build.js";
import type { Check, Kernel } from "../../ir/program.js";
import type { Term } from "../../ir/term.js";
import { addFunction, type Body } from "./body.js";
import { asI32, asWide, cellOf, cellType, numberIn } from "./cells.js";
import { updateFunction } from "./combine.js";
import { Module, type ShaderText } from "./module.js";

/** The entry points of a scatter. The device layer picks those that a call needs. */
const PASSES = {
  check: `  checkIndices(n);
  if (n < threadCount()) { _ = locate(n); }`,
  writeAll: `  if (!mayWrite(n)) { return; }
  let at = locate(n);
  if (at >= 0) { update(at, n); }`,
  findPositions: "  if (n < threadCount()) { positions[n] = max(locate(n), -1); }",
  writeFound: "  if (mayWrite(n) && positions[n] >= 0) { update(positions[n], n); }",
  writeSorted: `  if (!mayWrite(n)) { return; }
  // The first thread of a run of one position does the whole run.
  let at = positions[order[n]];
  if (at < 0 || (n > 0 && positions[order[n - 1]] == at)) { return; }
  for (var k = n; k < threadCount() && positions[order[k]] == at; k++) { update(at, order[k]); }`,
};

/** Whether a check's error always has the same text. Any other is a bad index, whose details the host adds. */
export function isFixed({ fault }: Check): boolean {
  return FIXED_FAULTS.some((name) => name === fault);
}

/** Adds `checkIndices(n)`, in which a thread looks at point `n` of each check that the host has left to the device. */
function addChecks(module: Module, checks: readonly Check[]): void {
  const calls = checks.map((check, number) => {
    const [count, order, fault] = module.param(check, { kind: "check", stage: number }, 3);
    addFunction(module, `check${number}(n: i32)`, check.loops, (body) => {
      const fails = body.value(check.filter).code;
      const what = isFixed(check)
        ? `1, ${check.fault}Fault, n, vec3u()`
        : `${order} + u32(n), ${fault}, n, ${asWide(body.value(check.details[0] as Term))}`;
      return `if (${fails}) { report(${what}); }`;
    });
    return `  if (n < i32(${count})) { check${number}(n); }`;
  });
  module.add(["fn checkIndices(n: i32) {", "  inherit(n);", ...calls, "}"].join("\n"));
}

function returnCell(body: Body, dtype: DType, { value }: Kernel): string {
  return `return ${cellOf(
    dtype,
    value.map((part) => body.value(part)),
  )};`;
}

/** For a kernel that fills its whole buffer. A thread writes whole words, so narrow elements need no atomics. */
export function fillShader(kernel: Kernel, checks: readonly Check[]): ShaderText {
  const { cell } = kernel.place;
  const dtype = cell === "bit" ? "bool" : (cell as DType);
  const bits = cell === "bit" ? 1 : 8 * DTYPES[dtype].bytes;
  const module = new Module([`result: array<${cellType(dtype)}>`]);
  addFunction(module, `element(n: i32) -> ${cellType(dtype)}`, kernel.loops, (body) => returnCell(body, dtype, kernel));
  addChecks(module, checks);
  const packed = 32 / bits;
  const store =
    bits >= 32
      ? "  result[n] = element(n);"
      : `  var word = 0u;
  for (var k = 0; k < min(${packed}, i32(extra()) - ${packed} * n); k++) { word |= element(${packed} * n + k) << u32(${bits} * k); }
  result[n] = word;`;
  module.add(entryPoint("main", `  checkIndices(n);\n  if (n >= threadCount()) { return; }\n${store}`));
  return module.finish();
}

/** For a kernel that stores to computed positions. With `mayFilter`, the device layer may run its masks as filters. */
export function scatterShader(kernel: Kernel, checks: readonly Check[], mayFilter: boolean): ShaderText {
  const { loops, filter, place, old } = kernel;
  const dtype = place.cell as DType;
  const module = new Module(["cells: array<atomic<u32>>", "positions: array<i32>", "order: array<i32>"]);
  addFunction(module, "locate(n: i32) -> i32", loops, (body) => {
    for (const { variable, walk } of mayFilter ? loops : []) {
      const at = body.value(variable).code;
      if (walk)
        body.line(
          `if (${body.filtered} && extractBits(${body.wordIn(walk.mask)(`${at} / 32`)}, u32(${at}) % 32, 1) == 0) { return -1; }`,
        );
    }
    if (filter !== TRUE) body.line(`if (!${body.value(filter).code}) { return -1; }`);
    return `return ${asI32(body.value(place.args[0]))};`;
  });
  addFunction(module, `combined(old: ${cellType(dtype)}, n: i32) -> ${cellType(dtype)}`, loops, (body) => {
    old.forEach((part, lane) => body.bind(part, numberIn(dtype, "old", lane).code));
    return returnCell(body, dtype, kernel);
  });
  module.add(updateFunction(kernel));
  addChecks(module, checks);
  const unused = old.length === 0 ? "writeSorted" : "writeFound";
  for (const [name, code] of Object.entries(PASSES)) if (name !== unused) module.add(entryPoint(name, code));
  return module.finish();
}
