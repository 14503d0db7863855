import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, onTestFinished } from "vitest";

export function fixturePath(name: string): string {
  return fileURLToPath(new URL(`fixtures/${name.includes(".") ? name : `${name}.npy`}`, import.meta.url));
}

/** The bytes of a file that NumPy wrote. */
export function fixture(name: string): Uint8Array {
  return Uint8Array.from(readFileSync(fixturePath(name)));
}

/** A version 2 file with any text for its header. */
export function withHeader(header: string, data: ArrayLike<number> = []): Uint8Array {
  const length = Buffer.alloc(4);
  length.writeUint32LE(header.length);
  return Buffer.concat([Buffer.from("\x93NUMPY\x02\0", "latin1"), length, Buffer.from(header), Uint8Array.from(data)]);
}

export function dict(descr: string, shape: string): string {
  return `{'descr': '${descr}', 'fortran_order': False, 'shape': ${shape}}`;
}

/** Matches an `IndexingError`. */
export function refusal(code: string, message: RegExp): Error {
  return expect.objectContaining({
    name: "IndexingError",
    code,
    message: expect.stringMatching(message) as string,
  }) as Error;
}

/** A folder that lasts as long as the test. Gives the path of a name in it. */
export function scratch(): (name?: string) => string {
  const folder = mkdtempSync(join(tmpdir(), "ndidx-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return (name = "") => join(folder, name);
}

/** The fixtures that hold each dtype, with their values. */
export const VALUES: Record<string, unknown[]> = {
  bool: [true, false, true],
  int8: [-128, 1, 127],
  uint8: [0, 1, 255],
  int16: [-32768, 1, 32767],
  uint16: [0, 1, 65535],
  int32: [-(2 ** 31), 1, 2 ** 31 - 1],
  uint32: [0, 1, 2 ** 32 - 1],
  int64: [-(2n ** 63n), 1n, 2n ** 63n - 1n],
  uint64: [0n, 1n, 2n ** 64n - 1n],
  float16: [-0, 1.5, NaN, -Infinity],
  float32: [-0, 1.5, NaN, -Infinity],
  float64: [-0, 1.5, NaN, -Infinity],
  complex64: [
    { re: 1, im: -2 },
    { re: 0.5, im: Infinity },
  ],
  complex128: [
    { re: 1, im: -2 },
    { re: 0.5, im: Infinity },
  ],
  unicode: ["", "né", "😀a\0b"],
};
