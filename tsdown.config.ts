import { defineConfig } from "tsdown";

export default defineConfig({
  // One build, so that all entries share their chunks, and so one IndexingError and one Tensor.
  entry: {
    index: "src/api/index.ts",
    npy: "src/io/npy.ts",
    cli: "src/cli/main.ts",
  },
  format: "esm",
  platform: "node",
  target: "node20",
  fixedExtension: false,
  dts: true,
});
