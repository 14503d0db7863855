/** The `.d.ts` of a compiled module. */
import type { Declared } from "../../runtime/compiled/signature.js";
import { formatShape } from "../../runtime/array/layout.js";
import { quote } from "../codegen/js/writer.js";

/** No text of a user's goes into a comment: a name stands only as a string. */
export function declarationsOf([root, ...others]: readonly Declared[], onDevice: boolean, isUpdate: boolean): string {
  const typeOf = (declared: Declared): string => {
    const { dtype } = declared;
    if (!dtype) return "null";
    if (onDevice) return declared === root ? "T" : `Binding<"${dtype}"> | DeviceStrided<"${dtype}">`;
    return `Binding<"${dtype}">`;
  };
  const fields = [root, ...others.filter(({ name }) => name !== root.name)].flatMap((declared) => [
    `    /** ${declared.dtype ? declared.dtype + formatShape(declared.shape) : "None"} */`,
    `    readonly ${quote(declared.name)}: ${typeOf(declared)};`,
  ]);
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
