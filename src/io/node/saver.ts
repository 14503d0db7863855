/** Numbered checkpoints, of which the last few are kept. */
import { mkdir, rm } from "node:fs/promises";
import { basename, dirname, sep } from "node:path";
import { describeValue, IndexingError } from "../../../runtime/errors/error.js";
import { checkOptions } from "../../../runtime/call/options.js";
import { quoted } from "../errors.js";
import { archivePieces, entriesOf } from "../npz.js";
import { orFail } from "./errors.js";
import { checkPath, restore, type RestoreOptions } from "./files.js";
import { checkpointPath, encodeHistory, historyPath, readHistory, type History } from "./history.js";
import { inTurn } from "./turns.js";
import { isVariable, snapshot, snapshotAll, targetOf, type Restorable, type VariableLike } from "./values.js";
import { writeWhole } from "./write.js";

const HOUR = 3_600_000;

export interface SaverOptions {
  /** How many checkpoints of a prefix are kept: 5 by default. 0 keeps all, as in TensorFlow, and so does `Infinity`. */
  readonly maxToKeep?: number;
  /** Besides those, one checkpoint in so many hours is kept for good. */
  readonly keepEveryHours?: number;
}

function byName(variables: readonly unknown[]): [string, unknown][] {
  const found = new Map<string, unknown>();
  for (const variable of variables) {
    if (!isVariable(variable)) {
      throw new IndexingError(
        "value",
        `a list holds variables, not ${describeValue(variable)}`,
        undefined,
        "a record gives names to tensors",
      );
    }
    if ((found.get(variable.name) ?? variable) !== variable) {
      throw new IndexingError(
        "value",
        `two variables have the name ${quoted(variable.name)}`,
        undefined,
        "name them, or pass a record",
      );
    }
    found.set(variable.name, variable);
  }
  return [...found];
}

async function stepOf(given: unknown): Promise<string | null> {
  if (given === undefined) return null;
  const step = typeof given === "object" && given !== null ? (await snapshot(given)).item() : given;
  if ((typeof step === "bigint" || Number.isSafeInteger(step)) && Number(step) >= 0)
    return BigInt(step as number).toString();
  throw new IndexingError("value", `globalStep is a whole number from 0 on, not ${describeValue(step)}`);
}

/** Saves and restores a set of variables: a record, or a list that goes by their names. */
export class Saver {
  readonly #variables: readonly [string, unknown][];
  readonly #maxToKeep: number;
  readonly #keepEvery: number;
  #lastCheckpoints: readonly string[] = [];

  constructor(variables: Readonly<Record<string, Restorable>> | readonly VariableLike[], options?: SaverOptions) {
    checkOptions(options, ["maxToKeep", "keepEveryHours"]);
    const { maxToKeep = 5, keepEveryHours = Infinity } = options ?? {};
    if (maxToKeep !== Infinity && !(Number.isInteger(maxToKeep) && maxToKeep >= 0)) {
      throw new IndexingError("value", `maxToKeep is a whole number from 0 on, not ${describeValue(maxToKeep)}`);
    }
    if (typeof keepEveryHours !== "number" || !(keepEveryHours > 0)) {
      throw new IndexingError("value", `keepEveryHours is a number above 0, not ${describeValue(keepEveryHours)}`);
    }
    this.#variables = Array.isArray(variables) ? byName(variables) : entriesOf(variables);
    if (this.#variables.length === 0) throw new IndexingError("value", "there are no variables to save");
    // What could be saved but not restored is refused now, and not after the training.
    for (const [name, variable] of this.#variables) targetOf(name, variable);
    this.#maxToKeep = maxToKeep || Infinity;
    this.#keepEvery = keepEveryHours * HOUR;
  }

  /** The checkpoints of the prefix last saved to or restored from, oldest first, without those kept for good. */
  get lastCheckpoints(): string[] {
    return [...this.#lastCheckpoints];
  }

  /** Writes the values as they are now to `prefix-step.npz`, or `prefix.npz` with no step, and gives that path. */
  async save(prefix: string, options?: { readonly globalStep?: number | bigint | Restorable }): Promise<string> {
    checkPath(prefix);
    checkOptions(options, ["globalStep"]);
    if (prefix.endsWith("/") || prefix.endsWith(sep)) {
      throw new IndexingError("value", `a prefix ends in a file's name, as in ${prefix}model`);
    }
    const taken = Promise.all([stepOf(options?.globalStep), snapshotAll(this.#variables)]);
    return inTurn(historyPath(prefix), taken, ([step, arrays]) =>
      this.#add(prefix, step, archivePieces(arrays, false)),
    );
  }

  async restore(path: string, options?: RestoreOptions): Promise<void> {
    await restore(path, Object.fromEntries(this.#variables) as Record<string, Restorable>, options);
    for (const prefix of [path.replace(/-\d+\.npz$/, ""), path.replace(/\.npz$/, "")]) {
      // The variables are filled, so a bad list must not fail this call. The next save reports it.
      const history = await readHistory(prefix).catch(() => undefined);
      if (history) return this.#remember(prefix, history);
    }
  }

  #remember(prefix: string, { checkpoints }: History): void {
    this.#lastCheckpoints = checkpoints.map((checkpoint) => checkpointPath(prefix, checkpoint));
  }

  /** A checkpoint is listed only once it is whole, and an old one is deleted only once the new one is listed. */
  async #add(prefix: string, step: string | null, pieces: Iterable<Uint8Array>): Promise<string> {
    const path = checkpointPath(prefix, { step });
    // Always the same name, so that what a killed process left is replaced.
    const aside = `.${basename(prefix)}.checkpoints.tmp`;
    await orFail("write", path, mkdir(dirname(path), { recursive: true }));
    const old = await readHistory(prefix);
    await writeWhole(path, pieces, aside);

    const savedAt = Date.now();
    const checkpoints = [...(old?.checkpoints.filter((each) => each.step !== step) ?? []), { step, savedAt }];
    let keptAt = old?.keptAt ?? savedAt;
    const list = (): Promise<void> => writeWhole(historyPath(prefix), encodeHistory({ keptAt, checkpoints }), aside);
    await list();

    const surplus = checkpoints.splice(0, checkpoints.length - this.#maxToKeep);
    for (const checkpoint of surplus) {
      const file = checkpointPath(prefix, checkpoint);
      if (checkpoint.savedAt - keptAt >= this.#keepEvery) keptAt = checkpoint.savedAt;
      else await orFail("write", file, rm(file, { force: true }));
    }
    if (surplus.length > 0) await list();
    this.#remember(prefix, { keptAt, checkpoints });
    return path;
  }
}
