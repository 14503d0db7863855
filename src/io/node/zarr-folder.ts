/** A Zarr array in a folder. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { bytesAt } from "../bytes.js";
import { named } from "../errors.js";
import type { BlockSource } from "../../codegen/paged/source.js";
import { openMetadata } from "../zarr/open.js";
import { zarrSource } from "../zarr/source.js";
import { placeRange, type ByteRange, type ZarrStore } from "../zarr/store.js";
import { systemCode } from "./errors.js";
import { withFile } from "./input.js";

const METADATA = ["zarr.json", ".zarray", ".zgroup"];

export function isZarrFolder(path: string): boolean {
  return METADATA.some((name) => existsSync(join(path, name)));
}

function folderStore(folder: string): ZarrStore {
  const read = async (key: string, range?: ByteRange): Promise<Uint8Array | undefined> => {
    try {
      return await withFile(join(folder, key), (input) =>
        input.seek((size) => {
          const { offset, length } = range ? placeRange(range, size) : { offset: 0, length: size };
          return bytesAt(offset, length);
        }),
      );
    } catch (error) {
      if (systemCode((error as Error).cause) === "ENOENT") return undefined;
      throw error;
    }
  };
  return { get: (key) => read(key), getRange: read };
}

export async function openZarrFolder(path: string): Promise<BlockSource> {
  const location = { store: folderStore(path), path: "/" };
  try {
    return zarrSource(location, await openMetadata(location));
  } catch (error) {
    throw named(path, error);
  }
}
