import { defineConfig } from "tsdown";

export default defineConfig({
  // One build, so that all entries share their chunks, and so one IndexingError and one Tensor.
  entry: {
    index: "src/api/index.ts",
    tf: "src/tf/index.ts",
    webgpu: "src/api/gpu/index.ts",
    runtime: "runtime/index.ts",
    npy: "src/io/npy.ts",
    node: "src/io/node.ts",
    cli: "src/cli/main.ts",
  },
  format: "esm",
  platform: "neutral",
  inputOptions: { resolve: { mainFields: ["module", "main"] } },
  target: "es2023",
  failOnWarn: true,
  checks: { pluginTimings: false },
  dts: true,
  // For `Symbol.dispose`, whichever target a program compiles for.
  banner: { dts: '/// <reference lib="esnext.disposable" />' },
  deps: {
    neverBundle: [/^node:/],
    // Chevrotain is hundreds of modules, and slow to import unless bundled. Bundling anything else fails the build.
    onlyBundle: ["chevrotain", /^@chevrotain\//, "lodash-es"],
  },
  // The licences of what is bundled.
  copy: [
    { from: "node_modules/chevrotain/LICENSE.txt", to: "dist/licenses", rename: "chevrotain.txt" },
    { from: "node_modules/lodash-es/LICENSE", to: "dist/licenses", rename: "lodash-es.txt" },
  ],
});
