/** The entry `ndidx/plugin`: parses index templates while a program is bundled. */
import { existsSync } from "node:fs";
import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { createUnplugin, type UnpluginContextMeta, type UnpluginInstance, type UnpluginOptions } from "unplugin";
import { describeValue, IndexingError } from "../../runtime/errors.js";
import { checkOptions } from "../../runtime/options.js";
import { MAY_HAVE_TAG } from "./plugin/find.js";
import type { PendingMaps } from "./plugin/map-loader.js";
import { fileOf, transform, type Transformed } from "./plugin/transform.js";

type Patterns = string | RegExp | (string | RegExp)[];

export interface PluginOptions {
  /** With `false`, the parser is left out of the bundle, and an expression given as text is `unsupported`. */
  readonly parser?: boolean;
  /** Globs or patterns of the only files to look in. */
  readonly include?: Patterns;
  /** Globs or patterns of files to leave alone. */
  readonly exclude?: Patterns;
}

const SCRIPT = /\.[cm]?[jt]sx?$/;
const COMPONENT = /\.(?:vue|svelte)$/;
/** A query that asks for a file's text, its address or its styles. */
const NOT_CODE = /[?&](?:raw|url|type=style)(?:&|$)/;

/** tsdown.config.ts names these files, and the parser's stand-in. */
const PARSER = /[\\/]ndidx-parser\.js(?:\?|$)/;
const MAP_LOADER = "./ndidx-map-loader.js";

const WITHOUT_PARSER: UnpluginOptions = {
  name: "ndidx:no-parser",
  enforce: "pre",
  load: { filter: { id: PARSER }, handler: () => 'export * from "./ndidx-no-parser.js";' },
};

function templatesIn(
  files: RegExp,
  { name, enforce }: UnpluginOptions,
  { include, exclude }: PluginOptions,
): UnpluginOptions {
  const maps: PendingMaps = new WeakMap();
  return {
    name,
    enforce,
    transformInclude: (id) => files.test(fileOf(id)) && !NOT_CODE.test(id),
    transform: {
      filter: { id: { include, exclude }, code: MAY_HAVE_TAG },
      handler(code, id): Transformed | string | undefined {
        const result = transform(this, code, id);
        const native = this.getNativeBuildContext?.();
        if (!result || native?.framework !== "webpack") return result;
        maps.set(native.loaderContext!, result.map.toString());
        return result.code;
      },
    },
    webpack({ options }): void {
      const loader = fileURLToPath(new URL(MAP_LOADER, import.meta.url));
      // Loaders run from the last rule to the first.
      options.module.rules.unshift({ enforce, test: files, use: { loader, ident: `${name}:map`, options: { maps } } });
    },
  };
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
  // A script is read as it was written; a component once its own plugin has made a script of it.
  const scripts = templatesIn(SCRIPT, { name: "ndidx", enforce: "pre" }, options);
  const components = templatesIn(COMPONENT, { name: "ndidx:components", enforce: "post" }, options);
  const plugins = framework === "esbuild" ? [forEsbuild(scripts)] : [scripts, components];
  return parser ? plugins : [WITHOUT_PARSER, ...plugins];
}

type Plugins = Pick<UnpluginInstance<PluginOptions | undefined, true>, "vite" | "rollup" | "esbuild" | "webpack">;

const { vite, rollup, esbuild, webpack } = createUnplugin<PluginOptions | undefined, true>(pluginsFor);

const plugins: Plugins = { vite, rollup, esbuild, webpack };

export default plugins;
