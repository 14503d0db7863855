/** The shader of a kernel that stores to computed positions. The device layer adds the entry points that a call needs. */
import type { DType } from "../../../runtime/array/dtypes.js";
import { SCATTER_BINDINGS, type Order } from "../../../runtime/gpu/program.js";
import { orderOf, STORE_ALL } from "../../../runtime/gpu/scatter.js";
import type { Operator } from "../../../runtime/scalar/operations.js";
import { affineOf } from "../../ir/affine.js";
import { allOf, apply, FALSE, ONE, test, TRUE, variable, ZERO } from "../../ir/build.js";
import type { Input, Kernel, Loop } from "../../ir/program.js";
import { record, shapeOf } from "../../ir/stages.js";
import { isScalar, type Term } from "../../ir/term.js";
import { bodyOf, combinationOf, loadsUnder, termsUnder } from "../../ir/walk.js";
import { Body } from "./body.js";
import { cellType } from "./cells.js";
import { Module, type ShaderText } from "./module.js";
import { isUniform } from "./placement.js";
import { forPoints, roundsOf } from "./points.js";
import { bindCell, storedCell } from "./shaders.js";
import { accessOf, atomicUpdate, isCarried, plainUpdate } from "./stores.js";

function orderFor(kernel: Kernel): Order {
  if (kernel.isInTurns) return "turns";
  if (kernel.old.length === 0) return "last";
  const [operator, dtype] = [combinationOf(kernel)?.operator, kernel.place.cell as DType];
  return isCarried(dtype, operator) ? "any" : orderOf(operator, dtype);
}

/** The stride of a position in each loop, if the host can work them out. */
function stridesOf(position: Term, loops: readonly Loop[]): Term[] | undefined {
  const { strides } = affineOf(position);
  const own = loops.map(({ variable: each }) => strides.get(each) ?? ZERO);
  return own.every(isUniform) ? own : undefined;
}

/** The scalar that says whether all points store the same: whether no load of the value moves. */
function storesOneValue({ loops, place, value }: Kernel): Term {
  const moving = termsUnder(value, (term) => isScalar(term) || term.kind === "load");
  if (moving.some(({ kind }) => kind === "variable")) return FALSE;
  const rests = loadsUnder(value, isScalar).flatMap(({ slot, args: [position] }) => {
    const strides = slot !== place.slot && affineOf(position).lookups.length === 0 && stridesOf(position, loops);
    return strides
      ? strides.map((stride, k) => test(test(stride, "==", ZERO), "|", test(loops[k].size, "==", ONE)))
      : FALSE;
  });
  return allOf(rests);
}

function rowsOf({ loops, place, visits, rows, isInTurns }: Kernel): Record<"rows" | "columns", Input> {
  if (visits !== "repeats" || isInTurns) return { rows: [0, Number(!!isInTurns)], columns: undefined };
  const columns = rows ? loops.toSpliced(rows[0], rows[1] - rows[0]) : [];
  const strides = stridesOf(place.args[0], columns);
  if (!strides || columns.length === 0) return { rows: [0, loops.length], columns: undefined };
  return { rows, columns: record({ shape: shapeOf(columns), strides, offset: 0 }) };
}

/** Adds `combined(old, operand)`, of two cells. */
function addCombined(module: Module, kernel: Kernel, operator: Operator): void {
  const [body, dtype, [old]] = [new Body(module), kernel.place.cell as DType, kernel.old];
  const operand = variable("operand", old.type);
  bindCell(body, dtype, [old], "old");
  bindCell(body, dtype, [operand], "operand");
  body.line(`return ${storedCell(body, dtype, { value: [apply(operator, old.type, old, operand)] })};`);
  body.finish(`combined(old: ${cellType(dtype)}, operand: ${cellType(dtype)}) -> ${cellType(dtype)}`);
}

/** Its `code` is the whole shader for a call in which no position repeats. */
export function scatterShader(kernel: Kernel): ShaderText {
  const { loops, filter, place, old } = kernel;
  const [dtype, order, module] = [place.cell as DType, orderFor(kernel), new Module(SCATTER_BINDINGS)];
  const combination = order === "any" || order === "roughly" ? combinationOf(kernel) : undefined;
  const body = new Body(module, place.slot);
  const store = (): void => {
    const at = body.integer(place.args[0]);
    body.block(`if (isWanted(n, ${at}))`, () => {
      if (combination) return body.line(`update(${at}, ${storedCell(body, dtype, { value: combination.operands })});`);
      if (old.length > 0) bindCell(body, dtype, old, body.name("old", `cellAt(${at})`));
      body.line(`store(${at}, ${storedCell(body, dtype, kernel)});`);
    });
  };
  body.prepare(bodyOf(kernel));
  forPoints(body, loops, () => (filter === TRUE ? store() : body.block(`if (${body.value(filter).code})`, store)));
  body.finish("visit(first: i32, end: i32)");
  if (combination) addCombined(module, kernel, combination.operator);

  const plain = combination ? plainUpdate(dtype) : accessOf(dtype);
  const isUniformly = order === "last" ? storesOneValue(kernel) : FALSE;
  const shader = module.finish({
    plain,
    atomic: combination
      ? atomicUpdate(dtype, combination.operator)
      : isUniformly === FALSE
        ? undefined
        : accessOf(dtype, true),
    order,
    shape: shapeOf(loops),
    ...rowsOf(kernel),
    isUniform: isUniformly === FALSE ? undefined : isUniformly,
    rounds: roundsOf(bodyOf(kernel)),
  });
  return { ...shader, code: [shader.code, plain, STORE_ALL].join("\n\n") };
}
