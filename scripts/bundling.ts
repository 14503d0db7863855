/** A plugin of the build that makes `dist/` quick to import. An engine spends that time on scanning text. */
import { transform } from "esbuild";
import type { Rolldown } from "tsdown";

function escaped(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/**
 * Minifies the parser. The other chunks keep their lines and the names of their functions for stack traces, so esbuild,
 * which would rename `Tensor` to `Tensor2`, does not see them. All become ASCII, since one other character makes an
 * engine hold a file in two bytes for each.
 */
export const compact: Rolldown.Plugin = {
  name: "compact",
  async generateBundle(_options, bundle): Promise<void> {
    for (const file of Object.values(bundle)) {
      if (file.type !== "chunk" || !file.fileName.endsWith(".js")) continue;
      if (file.name === "ndidx-parser")
        file.code = (await transform(file.code, { minify: true, target: "es2023" })).code;
      file.code = file.code.replace(/[^\0-\x7f]/g, escaped);
    }
  },
};
