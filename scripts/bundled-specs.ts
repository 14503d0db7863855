/**
 * Runs each spec file as one native module, with the source that it imports bundled in. Vitest's own runner fetches
 * hundreds of modules for each file and reads every imported name through a getter, which slows hot code severalfold.
 */
import { mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build, transform, type Plugin as EsbuildPlugin } from "esbuild";
import type { Plugin, ViteUserConfig } from "vitest/config";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** Inside the package, so that a bundle finds `ndidx` as well as its dependencies. */
const BUNDLES = join(ROOT, ".bundles");

/** Only Vitest's runner can replace a module. */
const NEEDS_RUNNER = /\bvi\.(?:mock|doMock|resetModules)\(/;

/** Keeps `import.meta` about the file that it is written in. */
const ownPlaces: EsbuildPlugin = {
  name: "own-places",
  setup(bundler) {
    bundler.onLoad({ filter: /[\\/](?:spec|scripts|bench|playground)[\\/].*\.ts$/ }, async ({ path }) => {
      const text = readFileSync(path, "utf8");
      if (!text.includes("import.meta")) return undefined;
      const define = {
        "import.meta.url": JSON.stringify(pathToFileURL(path)),
        "import.meta.dirname": JSON.stringify(dirname(path)),
        "import.meta.filename": JSON.stringify(path),
      };
      const { code } = await transform(text, { loader: "ts", define, sourcefile: path, sourcemap: "inline" });
      return { contents: code };
    });
  },
};

const NATIVE = { absWorkingDir: ROOT, bundle: true, platform: "node", format: "esm", target: "node20" } as const;

/** A folder that lasts for this run. It starts with Chevrotain, which is hundreds of modules unless bundled. */
async function openFolder(): Promise<string> {
  mkdirSync(BUNDLES, { recursive: true });
  const folder = mkdtempSync(join(BUNDLES, "run-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  await build({ ...NATIVE, entryPoints: ["chevrotain"], outfile: join(folder, "chevrotain.mjs") });
  return folder;
}

const leftOut: EsbuildPlugin = {
  name: "left-out",
  setup(bundler) {
    bundler.onResolve({ filter: /^chevrotain$/ }, () => ({ path: "./chevrotain.mjs", external: true }));
    bundler.onResolve({ filter: /^(?:\.\.\/)+dist\// }, ({ path, resolveDir }) => ({
      path: pathToFileURL(resolve(resolveDir, path)).href,
      external: true,
    }));
  },
};

export function bundledSpecs(): Plugin {
  let folder: Promise<string> | undefined;
  let count = 0;
  return {
    name: "bundled-specs",
    enforce: "pre",
    config: (): ViteUserConfig => ({ test: { server: { deps: { external: [/\/\.bundles\//] } } } }),
    async load(id): Promise<string | undefined> {
      if (!id.endsWith(".spec.ts") || NEEDS_RUNNER.test(readFileSync(id, "utf8"))) return undefined;
      const outfile = join(await (folder ??= openFolder()), `${count++}.mjs`);
      const { metafile } = await build({
        ...NATIVE,
        entryPoints: [id],
        outfile,
        packages: "external",
        // The package's `sideEffects` does not hold for specs.
        ignoreAnnotations: true,
        sourcemap: true,
        sourcesContent: false,
        metafile: true,
        logLevel: "error",
        plugins: [ownPlaces, leftOut],
      });
      for (const input of Object.keys(metafile.inputs)) this.addWatchFile(resolve(ROOT, input));
      return `import ${JSON.stringify(outfile)};`;
    },
  };
}
