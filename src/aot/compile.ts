/** Compiles a lone subscript to an ES module that needs only `ndidx/runtime`. */
import type { Declared, Variants } from "../../runtime/compiled/signature.js";
import { DTYPES, type DType } from "../../runtime/array/dtypes.js";
import { IndexingError } from "../../runtime/errors/error.js";
import type { UpdateOp } from "../../runtime/call/kernels.js";
import type { Bounds } from "../../runtime/call/options.js";
import { checkOp } from "../../runtime/call/values.js";
import { formatShape } from "../../runtime/array/layout.js";
import { bindNames, rootName, rootOf } from "../api/bindings.js";
import { analyze } from "../api/explain.js";
import { copySite, SITES } from "../engine/sites.js";
import { forDevice } from "../engine/gpu/kernels.js";
import { forPrinting } from "../engine/kernels.js";
import { optimize } from "../passes/index.js";
import type { KnownArray } from "../codegen/interpreter/frame.js";
import { programOf } from "../lower/statements/programs.js";
import { workingDType } from "../lower/statements/update.js";
import type { ExpressionRecipe, Recipe } from "../lower/recipe.js";
import { keyOf } from "../lower/uses.js";
import { declarationsOf } from "./declarations.js";
import type { Verbatim } from "./literal.js";
import { Parts } from "./parts.js";
import { compileVariants } from "./variants.js";

/** The type of each name. Null is None. */
export type Types = Readonly<Record<string, Pick<KnownArray, "dtype" | "shape"> | null>>;

export interface Update {
  readonly op: UpdateOp;
  readonly inPlace: boolean;
}

export interface CompileOptions {
  readonly target?: "js" | "wgsl";
  readonly update?: Update;
}

export interface CompiledText {
  readonly code: string;
  readonly declarations: string;
}

function declare(recipe: ExpressionRecipe, types: Types): Declared[] {
  const root = rootOf(recipe, types) as Types[string];
  const name = rootName(recipe, Object.keys(types));
  if (!root) throw new IndexingError("value", `${name} is None, which cannot be indexed`);
  const places = [
    { name, span: recipe.root?.span ?? ([0, 1] as const) },
    ...recipe.operands.map((node) => ({ name: keyOf(node), span: node.span })),
  ];
  const found = [root, ...bindNames(recipe, root, types, [])] as Types[string][];
  return places.map((place, k) => ({ ...place, dtype: found[k]?.dtype ?? null, shape: found[k]?.shape ?? [] }));
}

/** Refuses what the fixed sizes already rule out, under every `bounds`. */
function checkSizes(source: string, declared: readonly Declared[]): void {
  const texts = declared.map(({ name, dtype, shape }) => [name, dtype && dtype + formatShape(shape)] as const);
  try {
    analyze(source, Object.fromEntries(texts), "fill");
  } catch (error) {
    // The other errors are those of one variant, which the other may be without.
    if (!(error instanceof IndexingError) || ["mask-shape", "broadcast", "zero-step"].includes(error.code)) throw error;
  }
}

/** Each dtype beside the target's that an update may compute in, with the dtypes of the values that call for it. */
function wideDTypes(op: UpdateOp, target: DType): [DType, DType[]][] {
  const all = Object.keys(DTYPES) as DType[];
  const callingFor = (working: DType): DType[] => all.filter((value) => workingDType(op, target, value) === working);
  return all.flatMap((working): [DType, DType[]][] =>
    working !== target && callingFor(working).length > 0 ? [[working, callingFor(working)]] : [],
  );
}

/** The same input gives the same text. */
export function compileModule(
  source: string,
  types: Types,
  { target = "js", update }: CompileOptions = {},
): CompiledText {
  const { recipe } = SITES.numpy.ofText(source);
  const operands = declare(recipe, types);
  const [onDevice, parts, dtype] = [target === "wgsl", new Parts(), operands[0].dtype as DType];
  if (update) checkOp(update.op, dtype);
  if (onDevice && operands.some((operand) => operand.dtype === "object")) {
    throw new IndexingError("unsupported", "a device cannot hold object tensors");
  }

  const kernelsOf = (
    own: Recipe,
    declared: readonly Declared[],
    label: string,
    value?: DType,
  ): Record<Bounds, Variants<Verbatim>> =>
    compileVariants(own, declared, onDevice, (plan, bounds) => {
      const program = programOf(own, plan, update && value && { op: update.op, value, isUnchecked: onDevice });
      const name = label + (bounds === "raise" ? "" : bounds[0].toUpperCase() + bounds.slice(1));
      // WebAssembly for every mode would double the module's size.
      const finish = onDevice ? forDevice : bounds === "raise" ? forPrinting : optimize;
      return parts.kernel(name, finish(program), (slot) => declared[slot + 1]);
    });
  const defined = (valueDType?: DType): Verbatim => {
    const kernels = kernelsOf(recipe, operands, update ? "update" : "read", valueDType ?? dtype);
    const copy =
      onDevice && update?.inPlace === false
        ? kernelsOf(copySite().recipe, [operands[0]], "copy").raise.tensors
        : undefined;
    const module = { source, ...update, valueDType, operands, kernels, copy };
    return parts.call(`define${onDevice ? "Shader" : ""}${update ? "Update" : "Read"}`, module);
  };

  const own = defined();
  checkSizes(source, operands);
  const wide = (update ? wideDTypes(update.op, dtype) : []).map(([working, values]) => [values, defined(working)]);
  return {
    code: parts.text(wide.length > 0 ? parts.call("byValueDType", own, wide) : own),
    declarations: declarationsOf(operands, onDevice, update !== undefined),
  };
}
