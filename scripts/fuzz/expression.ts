/** Takes a random expression through parsing, lowering and every target. The two that run on the CPU have to agree. */
import { deepStrictEqual, ok } from "node:assert";
import { DTYPES, type DType } from "../../runtime/array/dtypes.js";
import { IndexingError } from "../../runtime/errors/error.js";
import { sizeOf } from "../../runtime/array/layout.js";
import type { UpdateOp } from "../../runtime/call/kernels.js";
import { BOUNDS, type Bounds } from "../../runtime/call/options.js";
import { settings } from "../../runtime/call/settings.js";
import { bindNames } from "../../src/api/bindings.js";
import { analyze } from "../../src/api/explain.js";
import { arange, explain, tensor, zeros, type Bindings, type Tensor } from "../../src/api/index.js";
import { arrayType, Site } from "../../src/engine/site.js";
import { SITES } from "../../src/engine/sites.js";
import { cpu } from "../../src/api/tensor.js";
import { forDevice } from "../../src/engine/gpu/kernels.js";
import { planOf, shapesIn } from "../../src/lower/lower.js";
import { programOf } from "../../src/lower/statements/programs.js";
import type { Random } from "./driver.js";
import { pick, randomSource } from "./sources.js";

export const SHAPES: readonly number[][] = [[3], [3, 3], [3, 3], [3, 2, 3], [3, 3, 3, 3], [3, 0], [1, 3], []];
const OPS: readonly (UpdateOp | undefined)[] = [undefined, undefined, undefined, "set", "add", "min"];

/** A valid expression with more elements than this is lowered but not run. */
const MAX_WORK = 100_000;

/** A program may write to them, so each run has its own. */
export function newOperands(): Bindings {
  return {
    ...{ k: 1, big: 2n ** 70n, x: 1.5, b: true, none: null, constructor: [1, 0] },
    z: tensor(1, { dtype: "int16" }),
    i: tensor([2, 0, -1], { dtype: "int32" }),
    j: tensor([[0], [1]], { dtype: "int64" }),
    u: new Uint8Array([1, 0, 1]),
    w: new BigUint64Array([0n, 1n, 2n ** 64n - 1n]),
    empty: zeros([0], "int64"),
    m: [true, false, true],
    f: new Float32Array([0.5, NaN, -Infinity]),
    h: tensor([0, 1, 2], { dtype: "float16" }),
    c: tensor([0, 1, { re: 1, im: -1 }], { dtype: "complex64" }),
    o: tensor([1n, "b", Symbol.for("c")], { dtype: "object" }),
  };
}

const OPERANDS = newOperands();

interface Case {
  readonly source: string;
  readonly dtype: DType;
  readonly shape: readonly number[];
  readonly bounds: Bounds;
  readonly op: UpdateOp | undefined;
}

function subjectOf({ dtype, shape }: Case): Tensor {
  return tensor(arange(sizeOf(shape)), { dtype, shape });
}

/** What `action` gives, or the code that it is refused with. */
export function outcome<Result>(action: () => Result): Result | string {
  try {
    return action();
  } catch (error) {
    if (error instanceof IndexingError) return error.code;
    throw error;
  }
}

function isSmall({ source, bounds }: Case, bindings: Bindings): boolean {
  const { plan, scalars } = analyze(source, bindings, bounds);
  return shapesIn(plan).every(
    (shape) => sizeOf(shape.map((size) => Number(scalars.known(size) ?? 10) || 1)) <= MAX_WORK,
  );
}

function run(example: Case, generated: boolean): unknown {
  const { source, bounds, op } = example;
  const [site, subject, before] = [new Site(SITES.numpy.ofText(source).recipe), subjectOf(example), settings.eval];
  settings.eval = generated;
  try {
    const result = outcome(() => {
      const values = bindNames(site.recipe, subject, { ...OPERANDS, a: subject }, []);
      if (op) cpu.updateNow(site, subject, values, { op, value: 1, options: { bounds } });
      return op ? subject : cpu.readNow(site, subject, values, { bounds });
    });
    if (typeof result === "string") {
      deepStrictEqual(subject.data, subjectOf(example).data, "a call that threw has written");
      return result;
    }
    const items = Array.from<unknown>(result.toTypedArray());
    ok(!items.includes(undefined) && !items.includes(NaN), "an element came from outside the storage");
    return { shape: result.shape, items };
  } finally {
    settings.eval = before;
  }
}

function writeShader(example: Case): void {
  const { source, bounds, dtype, op } = example;
  const { recipe } = SITES.numpy.ofText(source);
  const { operands } = analyze(source, { ...OPERANDS, a: subjectOf(example) }, bounds).plan;
  const root = arrayType(example);
  if ([root, ...operands].some((type) => "dtype" in type && type.dtype === "object")) return;
  const plan = planOf(recipe, { source: root, operands, bounds, onDevice: true });
  forDevice(programOf(recipe, plan, op && { op, value: dtype }));
}

export function fuzzOnce(random: Random): void {
  const example: Case = {
    source: randomSource(random),
    dtype: pick(random, Object.keys(DTYPES) as DType[]),
    shape: pick(random, SHAPES),
    bounds: pick(random, BOUNDS),
    op: pick(random, OPS),
  };
  const bindings = { ...OPERANDS, a: subjectOf(example) };
  try {
    outcome(() => explain(example.source, bindings));
    if (outcome(() => isSmall(example, bindings)) === true) deepStrictEqual(run(example, true), run(example, false));
    outcome(() => writeShader(example));
  } catch (cause) {
    throw new Error(`on ${JSON.stringify(example)}`, { cause });
  }
}
