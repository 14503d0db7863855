import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";
import { bundledSpecs } from "./scripts/bundled-specs.js";
import { softwareGpuEnvironment } from "./scripts/software-gpu.js";

/** These take far longer than their size suggests. If one started late, the other workers would end up idle. */
const LONG = /spec\/(?:package\/install|io\/(?:large|built)|interop\/tfjs-webgl|programs\/(?:refusals|numpy|doors))\./;

class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isLong = ({ moduleId }: TestSpecification): number => Number(LONG.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isLong(b) - isLong(a));
  }
}

export default defineConfig({
  plugins: [bundledSpecs()],
  test: {
    include: ["spec/**/*.spec.ts"],
    // The driver's variables count only when a process starts, so the workers are processes.
    pool: "forks",
    // Vitest would leave one core idle, which on two cores doubles the time. A worker may hold some GB.
    maxWorkers: Math.min(availableParallelism(), 4),
    // The compiler makes much short-lived garbage, which costs less in a larger young generation.
    execArgv: ["--min-semi-space-size=64", "--max-semi-space-size=64"],
    sequence: { sequencer: LongestFirst },
    env: softwareGpuEnvironment(),
    // No spec measures time. These only end a hang, so they leave room for a busy machine.
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
