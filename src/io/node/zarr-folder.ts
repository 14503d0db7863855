/** A Zarr array in a folder. zarrita is optional, so it is loaded only when there is one to open. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { AsyncReadable, RangeQuery } from "zarrita";
import { IndexingError } from "../../../runtime/errors.js";
import { zarrSource } from "../../interop/zarr-source.js";
import type { Seeking } from "../bytes.js";
import { badFile, named } from "../errors.js";
import type { BlockSource } from "../paged/source.js";
import { systemCode } from "./errors.js";
import { withFile } from "./input.js";

const METADATA = ["zarr.json", ".zarray", ".zgroup"];

export function isZarrFolder(path: string): boolean {
  return METADATA.some((name) => existsSync(join(path, name)));
}

function* readRange(range: RangeQuery | undefined, size: number): Seeking<Uint8Array> {
  const { offset, length } =
    range && "suffixLength" in range
      ? { offset: size - range.suffixLength, length: range.suffixLength }
      : (range ?? { offset: 0, length: size });
  if (offset < 0 || offset + length > size) throw badFile("the file is cut short");
  const buffer = new Uint8Array(length);
  yield { buffer, position: offset };
  return buffer;
}

function folderStore(folder: string): AsyncReadable {
  const read = async (key: string, range?: RangeQuery): Promise<Uint8Array | undefined> => {
    try {
      return await withFile(join(folder, key), (input) => input.seek((size) => readRange(range, size)));
    } catch (error) {
      if (systemCode((error as Error).cause) === "ENOENT") return undefined;
      throw error;
    }
  };
  return { get: (key) => read(key), getRange: read };
}

async function importZarrita(): Promise<typeof import("zarrita")> {
  try {
    return await import("zarrita");
  } catch (error) {
    if (systemCode(error) !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new IndexingError("unsupported", "a Zarr folder needs the package zarrita", undefined, "npm install zarrita");
  }
}

export async function openZarrFolder(path: string): Promise<BlockSource> {
  try {
    const node = await (await importZarrita()).open(folderStore(path));
    if (node.kind === "group") throw badFile("it is a Zarr group", "name the folder of one of its arrays");
    return zarrSource(node);
  } catch (cause) {
    const isOurs = cause instanceof IndexingError;
    throw named(path, isOurs ? cause : badFile(`cannot open the Zarr array: ${(cause as Error).message}`));
  }
}
