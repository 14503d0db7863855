/** The `.d.ts` of a compiled module. */
import type { Declared } from "../../runtime/compiled/signature.js";
import type { DType } from "../../runtime/array/dtypes.js";
import { formatShape } from "../../runtime/array/layout.js";
import { quote } from "../codegen/js/writer.js";
import type { Value } from "../lower/value.js";

const NUMBERS: Partial<Record<DType, string>> = { bool: "boolean", int64: "number | bigint", float64: "number" };

/** No text of a user's goes into a comment: a name stands only as a string. */
function fieldOf({ name, dtype, shape }: Declared, type: string = dtype ? `Binding<"${dtype}">` : "null"): string[] {
  return [`    /** ${dtype ? dtype + formatShape(shape) : "None"} */`, `    readonly ${quote(name)}: ${type};`];
}

/** `array` is the name of the class that arrays have. */
function resultType(value: Value, array: string): string {
  const inner = (item: Value): string => resultType(item, array);
  switch (value.kind) {
    case "array":
      if (value.form !== "number") return `${array}<"${value.dtype}">`;
      return NUMBERS[value.dtype] ?? "{ re: number; im: number }";
    case "tuple":
    case "list":
      return `[${value.items.map(inner).join(", ")}]`;
    case "dict":
      return `{ ${[...value.entries].map(([key, item]) => `${quote(key)}: ${inner(item)}`).join("; ")} }`;
    case "series":
      return "unknown[]";
    case "dtype":
      return `"${value.dtype}"`;
    case "string":
      return "string";
    default:
      return value.kind === "none" ? "null" : "unknown";
  }
}

function onEitherSide({ dtype }: Declared): string {
  return `Binding<"${dtype}"> | DeviceStrided<"${dtype}">`;
}

/** The results of a module for a device have the class of its first binding there, which is a `GpuTensor`. */
const OF_THE_DEVICE =
  'import type { Binding, DeviceStrided } from "ndidx/runtime";\nimport type { GpuTensor } from "ndidx/webgpu";';

/** `results` has the program's value in each variant. */
export function programDeclarations(
  operands: readonly Declared[],
  results: readonly (Value | undefined)[],
  onDevice: boolean,
): string {
  const types = new Set(
    results.map((value) => (value ? resultType(value, onDevice ? "GpuTensor" : "Strided") : "void")),
  );
  const fields = operands.flatMap((own) => fieldOf(own, onDevice && own.dtype ? onEitherSide(own) : undefined));
  const parameter = operands.length > 0 ? ["", "  bindings: {", ...fields, "  },", ""] : [];
  const result = [...types].join(" | ");
  return [
    onDevice ? OF_THE_DEVICE : 'import type { Binding, Strided } from "ndidx/runtime";',
    "",
    `export default function run(${parameter.join("\n")}): ${onDevice ? `Promise<${result}>` : result};`,
    "",
  ].join("\n");
}

export function declarationsOf([root, ...others]: readonly Declared[], onDevice: boolean, isUpdate: boolean): string {
  const onDeviceType = (declared: Declared): string => (declared === root ? "T" : onEitherSide(declared));
  const fields = [root, ...others.filter(({ name }) => name !== root.name)].flatMap((declared) =>
    fieldOf(declared, onDevice && declared.dtype ? onDeviceType(declared) : undefined),
  );
  const own = `"${root.dtype}"`;
  const value = `  value: ${root.dtype === "object" ? "unknown" : `Binding<Exclude<Strided["dtype"], "object">>`}${onDevice ? ` | DeviceStrided<${own}>` : ""},`;
  const options = isUpdate ? "UpdateOptions" : "ReadOptions";
  const imports = ["Binding", ...(onDevice ? ["DeviceStrided"] : []), options, "Strided"];
  return [
    `import type { ${imports.join(", ")} } from "ndidx/runtime";`,
    "",
    `export default function run${onDevice ? `<T extends DeviceStrided<${own}>>` : ""}(`,
    "  bindings: {",
    ...fields,
    "  },",
    ...(isUpdate ? [value] : []),
    `  options?: ${onDevice && !isUpdate ? 'Omit<ReadOptions, "out">' : options},`,
    `): ${onDevice ? "Promise<T>" : `Strided<${own}>`};`,
    "",
  ].join("\n");
}
