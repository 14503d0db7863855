import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { softwareGpuEnvironment } from "./scripts/software-gpu.js";

export default defineConfig({
  test: {
    include: ["spec/**/*.spec.ts"],
    // The driver's variables count only when a process starts, so the workers are processes.
    pool: "forks",
    // Vitest would leave one core idle, which on two cores doubles the time. A worker may hold some GB.
    maxWorkers: Math.min(availableParallelism(), 4),
    env: softwareGpuEnvironment(),
    // No spec measures time. These only end a hang, so they leave room for a busy machine.
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
