/** Writing a file so that it is either the old one or the new one, whole. */
import { randomBytes } from "node:crypto";
import { constants, rmSync, type Stats } from "node:fs";
import { access, open, readlink, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { dirname, isAbsolute, join, resolve, sep } from "node:path";
import { fileError, systemCode } from "./errors.js";

/** The names of descriptors that are open already. Even a regular file behind one is not ours to replace. */
const DESCRIPTOR = /^\/(?:dev\/(?:stdout|stderr|fd\/\d+)|proc\/[^/]+\/fd\/\d+)$/;

/** The files that are being written aside. */
const unfinished = new Set<string>();

/** Removes what is half written, for a process that is about to end. */
export function discardUnfinished(): void {
  for (const path of unfinished) rmSync(path, { force: true });
}

export function ifMissing(error: unknown): undefined {
  if (systemCode(error) !== "ENOENT") throw error;
  return undefined;
}

/** Where symbolic links lead, also if nothing is there yet. */
async function followLinks(path: string): Promise<string> {
  const real = await realpath(path).catch(ifMissing);
  if (real !== undefined) return real;
  const link = await readlink(path).catch(ifMissing);
  if (link === undefined) return path;
  // Not `resolve`, which would cancel a `..` against a folder that is itself a link.
  return followLinks(isAbsolute(link) ? link : dirname(path) + sep + link);
}

/** Makes a rename outlast a power cut, where the system can flush a folder. */
async function flushFolder(folder: string): Promise<void> {
  const handle = await open(folder).catch(() => undefined);
  await handle?.sync().catch(() => undefined);
  await handle?.close();
}

async function replace(
  path: string,
  pieces: Iterable<Uint8Array>,
  old: Stats | undefined,
  asideName?: string,
): Promise<void> {
  // A rename asks only for leave to write in the folder.
  if (old) await access(path, constants.W_OK);
  const aside = join(await realpath(dirname(path)), asideName ?? `.ndidx-${randomBytes(6).toString("hex")}.tmp`);
  if (asideName) await rm(aside, { force: true });
  const handle = await open(aside, "wx", old?.mode);
  unfinished.add(aside);
  try {
    try {
      await writeFile(handle, pieces);
      // Some file systems have no modes.
      if (old) await handle.chmod(old.mode).catch(() => undefined);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(aside, path);
  } catch (error) {
    await rm(aside, { force: true });
    throw error;
  } finally {
    unfinished.delete(aside);
  }
  await flushFolder(dirname(aside));
}

/**
 * Writes beside the file, flushes and renames. A pipe or a device cannot be replaced, and is written straight to.
 * A caller who alone uses an `asideName` may give it; a file of that name is replaced.
 */
export async function writeWhole(path: string, pieces: Iterable<Uint8Array>, asideName?: string): Promise<void> {
  try {
    const old = await stat(path).catch(ifMissing);
    if (DESCRIPTOR.test(resolve(path)) || (old && !old.isFile())) await writeFile(path, pieces, { flag: "a" });
    else await replace(await followLinks(path), pieces, old, asideName);
  } catch (error) {
    throw fileError("write", path, error);
  }
}
