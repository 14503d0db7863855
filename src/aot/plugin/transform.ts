/** One module through the plugin, with its faults in the form that bundlers report. */
import { existsSync, readFileSync } from "node:fs";
import type { SourceMap } from "magic-string";
import type { UnpluginContext } from "unplugin";
import { findTemplates, type Template } from "./find.js";
import { fileOf } from "./ids.js";
import { locate } from "./locate.js";
import { rewrite } from "./rewrite.js";

export interface Transformed {
  readonly code: string;
  readonly map: SourceMap;
}

function templatesIn(context: UnpluginContext, code: string, file: string): Template[] {
  try {
    return findTemplates(code, file);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    // The bundler may know a syntax that Babel doesn't. If not, it reports the error itself.
    context.warn(`${file} could not be read, so its templates are left to be parsed at run time: ${error.message}`);
    return [];
  }
}

/** `file` is where the module was written. Gives nothing if the module stays as it is. */
export function transform(
  context: UnpluginContext,
  code: string,
  id: string,
  file: string = fileOf(id),
): Transformed | undefined {
  const { output, faults } = rewrite(code, templatesIn(context, code, file));
  for (const { template, error } of faults) {
    const original = existsSync(file) ? readFileSync(file, "utf8") : code;
    const { line, column } = locate(code, template, error.span?.[0] ?? 0, original);
    // Not every bundler prints `loc`. The file's line replaces that within a program.
    const message = `${file}:${line}:${column + 1}: ${error.message.replace(/^line \d+: /, "")}`;
    // Nobody can mend or mark a dependency's template, so it must not stop the build.
    context[/[\\/]node_modules[\\/]/.test(file) ? "warn" : "error"]({ message, id, loc: { file, line, column } });
  }
  if (!output.hasChanged()) return undefined;
  return {
    code: output.toString(),
    map: output.generateMap({ source: file, includeContent: true, hires: "boundary" }),
  };
}
