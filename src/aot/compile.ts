/** Compiles an expression to an ES module that needs only `ndidx/runtime`. */
import type { Declared } from "../../runtime/compiled/signature.js";
import type { DType } from "../../runtime/dtypes.js";
import { IndexingError } from "../../runtime/errors.js";
import type { KnownArray } from "../../runtime/evaluate/scalars.js";
import type { UpdateOp } from "../../runtime/loops/types.js";
import type { Bounds } from "../../runtime/options.js";
import { checkOp } from "../../runtime/values.js";
import { formatShape } from "../../runtime/layout.js";
import { bindNames, rootName, rootOf } from "../api/bindings.js";
import { analyze } from "../api/explain.js";
import { copySite, SITES } from "../api/sites.js";
import { readKernel } from "../codegen/js/read.js";
import { updateKernel } from "../codegen/js/update.js";
import { deviceRead } from "../codegen/wgsl/read.js";
import { deviceUpdate } from "../codegen/wgsl/update.js";
import type { Program } from "../lower/program.js";
import { keyOf, type ExpressionRecipe } from "../lower/recipe.js";
import { declarationsOf } from "./declarations.js";
import { Literals, Verbatim } from "./literal.js";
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

/** The parts of a module, as they are collected. */
class Parts {
  readonly imports = new Set<string>();
  readonly literals = new Literals();
  readonly #kernels = new Map<string, { name: string; code: string }>();

  /** Gives the kernel's name. Variants with one code, as most are under several `bounds`, share it. */
  kernel(label: string, write: (name: string) => string): Verbatim {
    const key = write("kernel");
    const taken = [...this.#kernels.values()].filter(({ name }) => name.replace(/\d+$/, "") === label).length;
    const name = taken ? label + (taken + 1) : label;
    if (!this.#kernels.has(key)) this.#kernels.set(key, { name, code: write(name) });
    return new Verbatim(this.#kernels.get(key)?.name ?? name);
  }

  text(define: string, module: object): string {
    const exported = `export default ${define}(${this.literals.write(module)});`;
    const imports = `import { ${[...this.imports, define].sort().join(", ")} } from "ndidx/runtime";`;
    const kernels = [...this.#kernels.values()].map(({ code }) => code);
    const header = `// Made by ndidx compile. Do not edit.\n${imports}`;
    return `${[header, this.literals.declarations.join("\n"), ...kernels, exported].filter(Boolean).join("\n\n")}\n`;
  }
}

function hostKernel(parts: Parts, program: Program, op: UpdateOp | undefined, name: string): string {
  const { code, imports } = op ? updateKernel(program, op, name) : readKernel(program, name);
  for (const imported of imports) parts.imports.add(imported);
  return code;
}

function deviceKernel(parts: Parts, program: Program, op: UpdateOp | undefined, name: string): string {
  return `const ${name} = ${parts.literals.write(op ? deviceUpdate(program, op, program.map.dtype) : deviceRead(program))};`;
}

/** The same input gives the same text. */
export function compileModule(
  source: string,
  types: Types,
  { target = "js", update }: CompileOptions = {},
): CompiledText {
  const { recipe } = SITES.numpy.ofText(source);
  const operands = declare(recipe, types);
  const [onDevice, parts] = [target === "wgsl", new Parts()];
  if (update) checkOp(update.op, operands[0].dtype as DType);
  if (onDevice && operands.some(({ dtype }) => dtype === "object"))
    throw new IndexingError("unsupported", "a device cannot hold object tensors");
  const write = onDevice ? deviceKernel : hostKernel;
  const labelOf = (bounds: Bounds): string =>
    (update ? "update" : "read") + (bounds === "raise" ? "" : bounds[0].toUpperCase() + bounds.slice(1));
  const kernels = compileVariants(recipe, operands, onDevice, (program, bounds) =>
    parts.kernel(labelOf(bounds), (name) => write(parts, program, update?.op, name)),
  );
  checkSizes(source, operands);
  const copying = (program: Program): Verbatim =>
    parts.kernel("copy", (name) => deviceKernel(parts, program, undefined, name));
  const copy =
    onDevice && update?.inPlace === false
      ? compileVariants(copySite().recipe, [operands[0]], true, copying).raise.tensors
      : undefined;
  return {
    code: parts.text(`define${onDevice ? "Device" : ""}${update ? "Update" : "Read"}`, {
      source,
      ...update,
      operands,
      kernels,
      copy,
    }),
    declarations: declarationsOf(operands, onDevice, update !== undefined),
  };
}
