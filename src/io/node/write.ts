/** Writing a file so that it is either the old one or the new one, whole. */
import { randomBytes } from "node:crypto";
import { constants, renameSync, rmSync, type Stats } from "node:fs";
import { access, open, readlink, realpath, rm, stat, writeFile, type FileHandle } from "node:fs/promises";
import { dirname, isAbsolute, join, resolve, sep } from "node:path";
import { coalesce } from "../bytes.js";
import { fileError, systemCode } from "./errors.js";

/** The names of descriptors that are open already. Even a regular file behind one is not ours to replace. */
const DESCRIPTOR = /^\/(?:dev\/(?:stdout|stderr|fd\/\d+)|proc\/[^/]+\/fd\/\d+)$/;

/** How Windows refuses a rename while a virus scanner or an indexer has either file open, also on a mounted share. */
const IN_USE = ["EPERM", "EACCES", "EBUSY"];

/** Milliseconds between the tries of a rename. They double, and add up to about two seconds. */
const FIRST_PAUSE = 4;
const LAST_PAUSE = 1024;

export interface Output {
  readonly path: string;
  readonly pieces: Iterable<Uint8Array>;
  /** A caller who alone uses a name for the unfinished file may give it; a file of that name is replaced. */
  readonly asideName?: string;
}

/** A file at `aside`, to be renamed to `target`, which is where `path` leads. */
type Staged = Readonly<Record<"path" | "aside" | "target", string>>;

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

async function discard(aside: string): Promise<void> {
  if (!unfinished.has(aside)) return;
  await rm(aside, { force: true }).catch(() => undefined);
  unfinished.delete(aside);
}

/** Gives a new file the owner and the mode of the old one, as far as this user and this file system may. */
async function takeOver(handle: FileHandle, { uid, gid, mode }: Stats): Promise<void> {
  // Only root may give a file away, but others may still set its group. A change of owner clears some bits of the mode.
  await handle.chown(uid, gid).catch(() => handle.chown(-1, gid).catch(() => undefined));
  await handle.chmod(mode).catch(() => undefined);
}

/** The file joins `staged` as soon as it exists, so that the caller can remove it if the write fails. */
async function writeAside(
  { path, pieces, asideName }: Output,
  old: Stats | undefined,
  staged: Staged[],
): Promise<void> {
  const target = await followLinks(path);
  // A rename asks only for leave to write in the folder.
  if (old) await access(target, constants.W_OK);
  const aside = join(await realpath(dirname(target)), asideName ?? `.ndidx-${randomBytes(6).toString("hex")}.tmp`);
  if (asideName) await rm(aside, { force: true });
  const handle = await open(aside, "wx", old?.mode);
  unfinished.add(aside);
  staged.push({ path, aside, target });
  try {
    await writeFile(handle, coalesce(pieces));
    if (old) await takeOver(handle, old);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

/** A pipe or a device cannot be replaced, and is written straight to. */
async function stage(output: Output, staged: Staged[]): Promise<void> {
  const { path, pieces } = output;
  try {
    const old = await stat(path).catch(ifMissing);
    if (!DESCRIPTOR.test(resolve(path)) && (!old || old.isFile())) await writeAside(output, old, staged);
    else await writeFile(path, coalesce(pieces), { flag: "a" });
  } catch (error) {
    throw fileError("write", path, error);
  }
}

/** Synchronous, even while it waits, so that no signal's handler runs between two files. */
function commit({ path, aside, target }: Staged): void {
  for (let pause = FIRST_PAUSE; ; pause *= 2) {
    try {
      renameSync(aside, target);
      unfinished.delete(aside);
      return;
    } catch (error) {
      if (pause > LAST_PAUSE || !IN_USE.includes(systemCode(error) ?? "")) throw fileError("write", path, error);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
}

/** Writes beside each file and flushes. Only once all are whole are they renamed. */
export async function writeTogether(outputs: readonly Output[]): Promise<void> {
  const staged: Staged[] = [];
  try {
    for (const output of outputs) await stage(output, staged);
    staged.forEach(commit);
  } catch (error) {
    for (const { aside } of staged) await discard(aside);
    throw error;
  }
  for (const { aside } of staged) await flushFolder(dirname(aside));
}

export function writeWhole(path: string, pieces: Iterable<Uint8Array>, asideName?: string): Promise<void> {
  return writeTogether([{ path, pieces, asideName }]);
}
