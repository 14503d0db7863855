/** Finds the metadata of the array at a place in a store. */
import { IndexingError } from "../../../runtime/errors/error.js";
import { badFile, naming } from "../errors.js";
import { withExactFill } from "./consolidated.js";
import { failure } from "./errors.js";
import { parseBytes } from "./fields.js";
import { groupError, parseMetadata, type Metadata } from "./metadata.js";
import { keyIn, type ZarrLocation } from "./store.js";

const FILES = { 2: ".zarray", 3: "zarr.json" } as const;

/** The metadata in one version's file, if there is that file. Attributes play no part. */
export async function readMetadata(
  location: ZarrLocation,
  version: 2 | 3,
  signal?: AbortSignal,
): Promise<Metadata | undefined> {
  const key = keyIn(location, FILES[version]);
  const bytes = await location.store.get(key, { signal });
  if (!bytes) return undefined;
  const parsed = naming(FILES[version], () => parseBytes(bytes));
  return parseMetadata(await withExactFill(parsed, location.store, key, signal), version);
}

/** Version 3 goes first, as in zarr-python. */
export async function openMetadata(location: ZarrLocation, signal?: AbortSignal): Promise<Metadata> {
  const failures: unknown[] = [];
  try {
    // Some servers answer a request for a missing key with an error, so the other version is still tried.
    const newer = await readMetadata(location, 3, signal).catch((error: unknown) => {
      if (error instanceof IndexingError) throw error;
      failures.push(error);
    });
    signal?.throwIfAborted();
    const metadata = newer ?? (await readMetadata(location, 2, signal));
    if (metadata) return metadata;
    if (await location.store.get(keyIn(location, ".zgroup"), { signal })) throw groupError();
    throw badFile(`there is neither ${keyIn(location, FILES[3])} nor ${keyIn(location, FILES[2])}`);
  } catch (error) {
    throw failure("cannot open the Zarr array", failures[0] ?? error);
  }
}
