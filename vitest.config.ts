import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["spec/**/*.spec.ts"],
    // No spec measures time. These only end a hang, so they leave room for a busy machine.
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
