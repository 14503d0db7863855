/** The file in which a `Saver` lists the checkpoints of one prefix. Every later release has to read version 1. */
import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { badFile } from "../errors.js";
import { fileError, orFail } from "./errors.js";
import { checkPath } from "./files.js";
import { ifMissing } from "./write.js";

const VERSION = 1;
const SUFFIX = ".checkpoints.json";

export interface Checkpoint {
  /** In decimal. The list holds steps and not paths, so it can name no file but the prefix's own, and may be moved. */
  readonly step: string | null;
  /** In milliseconds since 1970. */
  readonly savedAt: number;
}

export interface History {
  /** From when `keepEveryHours` counts: the time of the last checkpoint that was kept for good, or of the first. */
  readonly keptAt: number;
  /** Oldest first. */
  readonly checkpoints: readonly Checkpoint[];
}

export function checkpointPath(prefix: string, { step }: Pick<Checkpoint, "step">): string {
  return step === null ? `${prefix}.npz` : `${prefix}-${step}.npz`;
}

export function historyPath(prefix: string): string {
  return prefix + SUFFIX;
}

export function encodeHistory({ keptAt, checkpoints }: History): Uint8Array[] {
  return [Buffer.from(`${JSON.stringify({ version: VERSION, keptAt, checkpoints }, null, 2)}\n`)];
}

function isCheckpoint(value: unknown): value is Checkpoint {
  const { step, savedAt } = (value ?? {}) as Record<string, unknown>;
  return Number.isFinite(savedAt) && (step === null || (typeof step === "string" && /^\d+$/.test(step)));
}

function parseHistory(text: string): History {
  const invalid = badFile("not a list of checkpoints", "delete it to start a new one");
  let fields: Record<string, unknown>;
  try {
    fields = { ...(JSON.parse(text) as object) };
  } catch {
    throw invalid;
  }
  const { version, keptAt, checkpoints } = fields;
  if (typeof version === "number" && version > VERSION)
    throw badFile(`version ${version} needs a later release of ndidx`);
  if (version !== VERSION || typeof keptAt !== "number") throw invalid;
  if (!Array.isArray(checkpoints) || !checkpoints.every(isCheckpoint)) throw invalid;
  return { keptAt, checkpoints };
}

/** The list of a prefix, if it has one, less the checkpoints whose files are gone. */
export async function readHistory(prefix: string): Promise<History | undefined> {
  try {
    const text = await readFile(historyPath(prefix), "utf8").catch(ifMissing);
    if (text === undefined) return undefined;
    const { keptAt, checkpoints } = parseHistory(text);
    const found = await Promise.all(checkpoints.map((each) => stat(checkpointPath(prefix, each)).catch(ifMissing)));
    return { keptAt, checkpoints: checkpoints.filter((_, i) => found[i]) };
  } catch (error) {
    throw fileError("read", historyPath(prefix), error);
  }
}

/** The path of the checkpoint that a `Saver` last wrote into `folder`, or `null` if there is none. */
export async function latestCheckpoint(folder: string): Promise<string | null> {
  checkPath(folder);
  const names = await orFail("read", folder, readdir(folder).catch(ifMissing));
  let latest: { path: string; savedAt: number } | undefined;
  // A name that starts with "._" holds what macOS knows about the file of the same name.
  for (const name of names?.filter((each) => each.endsWith(SUFFIX) && !each.startsWith("._")) ?? []) {
    const prefix = join(folder, name).slice(0, -SUFFIX.length);
    const last = (await readHistory(prefix))?.checkpoints.at(-1);
    if (last && (!latest || last.savedAt > latest.savedAt)) latest = { ...last, path: checkpointPath(prefix, last) };
  }
  return latest?.path ?? null;
}
