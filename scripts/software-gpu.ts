/** A real WebGPU device in Node, also where there is no GPU: Dawn, on the SwiftShader driver. Both come from npm. */
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { brotliDecompressSync } from "node:zlib";

const MODULES = fileURLToPath(new URL("../node_modules", import.meta.url));
const ARCHIVE = join(MODULES, "@sparticuz/chromium/bin/swiftshader.tar.br");
const DRIVER = join(MODULES, ".cache/swiftshader");

/** Dawn crashes if its instance is collected while a device is in use. */
let dawn: GPU | undefined;

/** Unpacks beside the final place and renames, so that processes that start together never see half a driver. */
function unpackDriver(): void {
  mkdirSync(dirname(DRIVER), { recursive: true });
  const draft = mkdtempSync(`${DRIVER}-`);
  try {
    execFileSync("tar", ["-x", "-f", "-", "-C", draft], { input: brotliDecompressSync(readFileSync(ARCHIVE)) });
    renameSync(draft, DRIVER);
  } catch (error) {
    rmSync(draft, { recursive: true });
    if (!existsSync(DRIVER)) throw error;
  }
}

/**
 * The variables that give a process SwiftShader as its adapter. They count only if the process starts with them.
 * The driver is built for Linux on x64; elsewhere there are none, which leaves the machine's own adapter.
 */
export function softwareGpuEnvironment(): Record<string, string> {
  if (process.platform !== "linux" || process.arch !== "x64") return {};
  if (!existsSync(DRIVER)) unpackDriver();
  return {
    VK_ICD_FILENAMES: join(DRIVER, "vk_swiftshader_icd.json"),
    LD_LIBRARY_PATH: [DRIVER, process.env.LD_LIBRARY_PATH].filter(Boolean).join(delimiter),
  };
}

/** Loads Dawn once, and defines the globals of a page: `navigator.gpu`, `GPUBufferUsage` and the rest. */
export async function installWebGpu(): Promise<GPU> {
  const { create, globals } = await import("webgpu");
  dawn ??= create([]);
  Object.assign(globalThis, globals);
  Object.assign((globalThis.navigator ??= {} as Navigator), { gpu: dawn });
  return dawn;
}

/** A new device on whichever adapter this process has, if it has one. Its `adapterInfo` says which. */
export async function openDevice(descriptor?: GPUDeviceDescriptor): Promise<GPUDevice | undefined> {
  const adapter = await (await installWebGpu()).requestAdapter();
  return adapter?.requestDevice(descriptor);
}
