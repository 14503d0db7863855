/** Compiles a program to an ES module that needs only `ndidx/runtime`. */
import type { Declared } from "../../runtime/compiled/signature.js";
import { UNBOUND } from "../engine/bound.js";
import { foresee } from "../engine/foresee.js";
import { Typed } from "../engine/given.js";
import { wholeForDevice } from "../engine/gpu/refusals.js";
import { forPrinting } from "../engine/kernels.js";
import { programFrom } from "../engine/segments.js";
import { keyOf, usesOf } from "../lower/uses.js";
import type { Value } from "../lower/value.js";
import { parseScript } from "../parser/parse.js";
import type { CompiledText, CompileOptions, Types } from "./compile.js";
import { programDeclarations } from "./declarations.js";
import { Parts } from "./parts.js";
import { asNumber, asTensor, variantsOf } from "./variants.js";

const FIX =
  "ahead of time only types are known: write the value out, give the type its sizes, or run the program with nd";

/** The same input gives the same text. */
export function compileProgram(
  source: string,
  types: Types,
  { target }: Pick<CompileOptions, "target"> = {},
): CompiledText {
  const onDevice = target === "wgsl";
  const script = parseScript([source]);
  const uses = usesOf(script.statements);
  const operands = uses.operands.map((node): Declared | null => {
    const name = keyOf(node);
    if (!Object.hasOwn(types, name)) return null;
    return { name, span: node.span, dtype: types[name]?.dtype ?? null, shape: types[name]?.shape ?? [] };
  });
  const typesAs = (typeOf: typeof asTensor): ReturnType<typeof asTensor>[] =>
    operands.map((own) => (own ? typeOf(own) : { kind: "none" }));
  const parts = new Parts();
  const results: (Value | undefined)[] = [];
  const kernels = variantsOf({ numbers: typesAs(asNumber), tensors: typesAs(asTensor) }, (own) => {
    const values = own.map((type, slot) =>
      operands[slot] ? new Typed(type, type.kind === "array" ? operands[slot] : undefined) : UNBOUND,
    );
    const { context, result, value } = foresee(script, uses, values, FIX);
    const program = programFrom(context, 0, result);
    const kernel = parts.kernel(
      "run",
      onDevice ? wholeForDevice(program, context) : forPrinting(program),
      (slot) => operands[slot],
    );
    results.push(value);
    return kernel;
  });
  return {
    code: parts.text(parts.call(onDevice ? "defineShaderProgram" : "defineProgram", { source, operands, kernels })),
    declarations: programDeclarations(
      operands.filter((own) => own !== null),
      results,
      onDevice,
    ),
  };
}
