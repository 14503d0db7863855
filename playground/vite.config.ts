import { defineConfig } from "vite";

export default defineConfig({
  root: import.meta.dirname,
  // Relative addresses let a host serve the folder from any path.
  base: "./",
  worker: { format: "es" },
});
