// Stores that zarr-python wrote, through each door, against what zarr-python reads from them.
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import * as zarr from "zarrita";
import { idx } from "../../src/interop/zarr.js";
import { openZarrFolder } from "../../src/io/node/zarr-folder.js";
import { readPaged } from "../../src/io/paged/read.js";
import { project } from "../support/project.js";
import { contentOf, expectedOf, storeOf, writtenStores } from "./zarr-support.js";

const home = project({});

function folderOf(store, name) {
  for (const [key, bytes] of store) {
    mkdirSync(dirname(join(home, name, key)), { recursive: true });
    writeFileSync(join(home, name, key), bytes);
  }
  return join(home, name);
}

describe("a store of zarr-python's", () => {
  it.each(writtenStores(process.env.ZARR_STORES).map((written, k) => [written.name, written, k]))(
    "%s",
    async (_, written, k) => {
      const [store, expected] = [storeOf(written), expectedOf(written)];
      const array = await zarr.open(store, { kind: "array" }).catch(() => zarr.root(store));
      for (const given of [array, store, new Map(store)]) {
        expect(contentOf(await idx(given, "a[...]"))).toEqual(expected);
      }
      expect(contentOf(await readPaged(await openZarrFolder(folderOf(store, `${k}`)), "a[...]"))).toEqual(expected);
      expect([...store]).toEqual([...storeOf(written)]);
    },
  );
});
