/** The entry `ndidx/plugin`: parses index templates while a program is bundled. */
import { existsSync } from "node:fs";
import { dirname, extname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { createUnplugin, type UnpluginContextMeta, type UnpluginInstance, type UnpluginOptions } from "unplugin";
import { describeValue, IndexingError } from "../../runtime/errors/error.js";
import { checkOptions } from "../../runtime/call/options.js";
import { MAY_HAVE_TAG } from "./plugin/find.js";
import { chooserOf, fileOf, type Patterns } from "./plugin/ids.js";
import { KINDS, type Kind } from "./plugin/modules.js";
import { transform } from "./plugin/transform.js";
import type { LoaderOptions } from "./plugin/webpack-loader.js";
import { inWorkers } from "./plugin/workers.js";

type Bundler = keyof typeof KINDS;

export interface PluginOptions {
  /** With `false`, the parser is left out of the bundle, and an expression given as text is `unsupported`. */
  readonly parser?: boolean;
  /** Globs or patterns of the only files to look in. */
  readonly include?: Patterns;
  /** Globs or patterns of files to leave alone. */
  readonly exclude?: Patterns;
}

/** tsdown.config.ts names these files, and the parser's stand-in. */
const PARSER = /[\\/]ndidx-parser\.js(?:\?|$)/;
const WEBPACK_LOADER = "./ndidx-webpack-loader.js";

/** ndidx's own files have tags only in their messages, and are long to parse. */
function isOwn(id: string): boolean {
  return dirname(resolve(fileOf(id))) === dirname(fileURLToPath(import.meta.url));
}

function withoutParser(): UnpluginOptions {
  return {
    name: "ndidx:no-parser",
    enforce: "pre",
    load: { filter: { id: PARSER }, handler: () => 'export * from "./ndidx-no-parser.js";' },
  };
}

function templatesIn(bundler: Bundler, kind: Kind, options: PluginOptions): UnpluginOptions {
  const { name, enforce } = kind;
  const isChosen = chooserOf(options.include, options.exclude);
  const run: LoaderOptions["run"] = (context, code, id, page) => {
    const names = kind.namesOf(id, page);
    if (!MAY_HAVE_TAG.test(code) || !isChosen(names) || isOwn(id)) return undefined;
    return transform(context, code, id, names[0]);
  };
  if (bundler === "webpack") {
    const loader = fileURLToPath(new URL(WEBPACK_LOADER, import.meta.url));
    return {
      name,
      webpack({ options: { module } }): void {
        // Under one ident, the options of two instances of the plugin would replace each other.
        const use = { loader, ident: `${name}:${module.rules.length}`, options: { has: kind.has, run } };
        // Loaders run from the last rule to the first.
        module.rules.unshift({ ...kind.rule, enforce, use });
      },
    };
  }
  const plugin: UnpluginOptions = {
    name,
    enforce,
    transformInclude: kind.has,
    transform: {
      filter: { code: MAY_HAVE_TAG },
      handler(code, id): ReturnType<typeof run> {
        return run(this, code, id);
      },
    },
  };
  return bundler === "esbuild" ? forEsbuild(plugin) : plugin;
}

/** esbuild has no chain of transforms: a plugin reads a file from disk, and names its loader. */
function forEsbuild(plugin: UnpluginOptions): UnpluginOptions {
  type Loader = "js" | "jsx" | "ts" | "tsx";
  let loaders: Readonly<Record<string, string>> = {};
  return {
    ...plugin,
    transformInclude: (id) => existsSync(fileOf(id)) && plugin.transformInclude?.(id),
    esbuild: {
      config: ({ loader }) => void (loaders = loader ?? {}),
      loader: (_code, file) => (loaders[extname(file)] ?? extname(file).replace(/^\.[cm]?/, "")) as Loader,
    },
  };
}

function pluginsFor(options: PluginOptions = {}, { framework }: UnpluginContextMeta): UnpluginOptions[] {
  checkOptions(options, ["parser", "include", "exclude"]);
  const { parser = true } = options;
  if (typeof parser !== "boolean")
    throw new IndexingError("value", `the option parser is true or false, not ${describeValue(parser)}`);
  const bundler = framework as Bundler;
  const templates = (): UnpluginOptions[] => KINDS[bundler].map((kind) => templatesIn(bundler, kind, options));
  // Vite's workers keep their parser, unless the user lists the plugin for them.
  return [...(parser ? [] : [withoutParser()]), ...templates(), ...(bundler === "vite" ? [inWorkers(templates)] : [])];
}

type Plugins = Pick<UnpluginInstance<PluginOptions | undefined, true>, "vite" | "rollup" | "esbuild" | "webpack">;

const { vite, rollup, esbuild, webpack } = createUnplugin<PluginOptions | undefined, true>(pluginsFor);

const plugins: Plugins = { vite, rollup, esbuild, webpack };

export default plugins;
