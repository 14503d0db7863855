/** The built package on a second implementation of WebGPU: Deno's wgpu, on Mesa's software driver. */
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { findDeno } from "../support/hosts.js";
import { describeWith } from "../support/needs.js";
import { project } from "../support/project.js";

const DRIVERS = "/usr/share/vulkan/icd.d";

const driver = existsSync(DRIVERS) && readdirSync(DRIVERS).find((name) => name.startsWith("lvp_icd"));
const deno = findDeno();

describeWith(driver && deno, "Deno and Mesa's Vulkan drivers (mesa-vulkan-drivers)")("wgpu on Mesa", () => {
  it("gives the CPU's results", () => {
    const cwd = project({
      "package.json": '{ "type": "module" }',
      "main.js": readFileSync(join(import.meta.dirname, "pages/second.js"), "utf8"),
    });
    // The library path of the specs has SwiftShader's loader.
    const env = {
      ...process.env,
      VK_ICD_FILENAMES: join(DRIVERS, driver),
      LD_LIBRARY_PATH: "",
      DENO_NO_UPDATE_CHECK: "1",
    };
    const { stdout, stderr } = spawnSync(deno, ["run", "--unstable-webgpu", "main.js"], {
      cwd,
      env,
      encoding: "utf8",
      timeout: 55_000,
    });
    expect(stdout, stderr).toBe(`${"same\n".repeat(6)}index 5 is out of bounds for axis 0 with size 5\n`);
  });
});
