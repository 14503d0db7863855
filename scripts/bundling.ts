/** Plugins of the build that make `dist/` quick to import. An engine spends that time on scanning text. */
import { transform } from "esbuild";
import type { Rolldown } from "tsdown";

/**
 * Chevrotain's parser brings in its lexer, and with it a parser of regular expressions, for one constant.
 * `grammar/tokens.ts` scans by itself. The stand-in has nothing else, so `new Lexer` would fail every parse.
 */
export const withoutLexer: Rolldown.Plugin = {
  name: "without-lexer",
  load: {
    filter: { id: /chevrotain[\\/]lib[\\/]src[\\/]scan[\\/]lexer_public\.js$/ },
    handler: () => "export const Lexer = { NA: /NOT_APPLICABLE/ }, LexerDefinitionErrorType = {};",
  },
};

/**
 * Minifies the parser. The other chunks keep their names and lines for stack traces, and their annotations for
 * bundlers. All become ASCII, since one other character makes an engine hold a file in two bytes for each.
 */
export const compact: Rolldown.Plugin = {
  name: "compact",
  async generateBundle(_options, bundle): Promise<void> {
    for (const file of Object.values(bundle)) {
      if (file.type !== "chunk" || !file.fileName.endsWith(".js")) continue;
      const minify = file.name === "ndidx-parser";
      file.code = (await transform(file.code, { minify, charset: "ascii", target: "es2023" })).code;
      // esbuild leaves regular expressions as they are written.
      const stray = /.{0,40}[^\0-\x7f]/.exec(file.code);
      if (stray) this.error(`${file.fileName} needs an escape at the end of: ${stray[0]}`);
    }
  },
};
