/** The shaders of a program, as `explain` prints them. */
import { prelude, uniformWords } from "../../runtime/gpu/prelude.js";
import type { DeviceProgram } from "../codegen/wgsl/host.js";

/** Each is a whole module, under a line of dashes with its job and a number. The last one may have a title of its own. */
export function shaderTexts({ shaders }: DeviceProgram, lastTitle?: string): string[] {
  return shaders.map(({ code, words, title }, k) => {
    const number = shaders.slice(0, k).filter((own) => own.title === title).length;
    const heading = (k === shaders.length - 1 && lastTitle) || `${title} ${number}`;
    return `// ---- ${heading} ----\n${prelude(uniformWords(words))}\n${code}`;
  });
}
