import { defineConfig } from "tsdown";
import { compact } from "./scripts/bundling.js";
import { leanChevrotain } from "./scripts/lean-chevrotain.js";

export default defineConfig({
  // One build, so that all entries share their chunks, and so one IndexingError and one Tensor.
  entry: {
    index: "src/api/index.ts",
    tf: "src/tf/index.ts",
    webgpu: "src/api/gpu/index.ts",
    workspace: "src/workspace/index.ts",
    runtime: "runtime/index.ts",
    npy: "src/io/npy.ts",
    node: "src/io/node.ts",
    tfjs: "src/interop/tfjs.ts",
    zarr: "src/interop/zarr.ts",
    cli: "src/cli/main.ts",
    plugin: "src/aot/plugin.ts",
    // Not exported. The bundler plugin knows both by name, and can put the second in the place of the first.
    "ndidx-parser": "src/parser/parse.ts",
    "ndidx-no-parser": "src/aot/plugin/no-parser.ts",
    // Not exported either: webpack takes a loader by its path.
    "ndidx-webpack-loader": "src/aot/plugin/webpack-loader.ts",
  },
  plugins: [
    {
      // Other chunks reach the parser only through its entry, so that its file and its exports keep their names.
      name: "parser-apart",
      resolveId: {
        filter: { id: /\/parser\/parse\.js$/ },
        handler: () => ({ id: "./ndidx-parser.js", external: true }),
      },
    },
    leanChevrotain,
    compact,
  ],
  outputOptions: {
    // Short local names are quicker to scan. Lines, and the names of functions and classes, stay for stack traces.
    minify: { compress: false, mangle: { toplevel: false, keepNames: true }, codegen: { removeWhitespace: false } },
    comments: { jsdoc: false, legal: true, annotation: true },
    // Each file is a round trip of the module loader, so `ndidx` has only these two and the parser.
    codeSplitting: {
      groups: [
        {
          name: "base",
          test: /[\\/](?:runtime[\\/](?!gpu|compiled|legacy|index)|src[\\/](?:parser[\\/](?:operators|limits)|engine[\\/]preparsed)).*(?<!\.d)\.ts$/,
          priority: 1,
        },
        { name: "core", test: /[\\/]src[\\/]api[\\/](?:tensor|create|arguments|compile|explain)\.ts$/ },
      ],
    },
  },
  format: "esm",
  platform: "neutral",
  inputOptions: { resolve: { mainFields: ["module", "main"] }, experimental: { attachDebugInfo: "none" } },
  target: "es2023",
  failOnWarn: true,
  checks: { pluginTimings: false },
  dts: true,
  // For `Symbol.dispose`, whichever target a program compiles for.
  banner: { dts: '/// <reference lib="esnext.disposable" />' },
  deps: {
    neverBundle: [/^node:/],
    // Chevrotain is hundreds of modules, and slow to import unless bundled. Bundling anything else fails the build.
    onlyBundle: ["chevrotain", /^@chevrotain\//],
  },
  // The licence of what is bundled.
  copy: [{ from: "node_modules/chevrotain/LICENSE.txt", to: "dist/licenses", rename: "chevrotain.txt" }],
});
