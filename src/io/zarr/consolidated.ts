/**
 * zarrita's store for consolidated metadata passes that through `JSON.parse`, and so rounds a 64-bit fill value. The
 * array's own file has all the digits. That store answers only `get` from its copy, so the file is fetched past it.
 */
import { isFields, parseBytes, type Parsed } from "./fields.js";
import type { ZarrStore } from "./store.js";

/** More than the metadata of any usual array. Stores cut a range at the file's end, or pad it with zeros. */
const ENOUGH_BYTES = 2 ** 20;

function fillIn({ value }: Parsed): unknown {
  return isFields(value) ? value.fill_value : undefined;
}

async function ownFill(store: ZarrStore, key: `/${string}`, signal?: AbortSignal): Promise<unknown> {
  const bytes =
    store instanceof Map
      ? new Map<string, Uint8Array>(store).get(key)
      : await store.getRange?.(key, { offset: 0, length: ENOUGH_BYTES }, { signal });
  return bytes && fillIn(parseBytes(bytes.subarray(0, bytes.findLastIndex(Boolean) + 1)));
}

/** The metadata that `store` gave for `key`, with its exact fill value, or else marked as rounded. */
export async function withExactFill(
  parsed: Parsed,
  store: ZarrStore,
  key: `/${string}`,
  signal?: AbortSignal,
): Promise<Parsed> {
  const fill = fillIn(parsed);
  const isConsolidated = "contents" in store && typeof store.contents === "function";
  if (!isConsolidated || typeof fill !== "bigint") return parsed;
  const exact = await ownFill(store, key, signal).catch(() => undefined);
  if (typeof exact !== "bigint" || Number(exact) !== Number(fill)) return { ...parsed, isRounded: true };
  return { ...parsed, value: { ...(parsed.value as object), fill_value: exact } };
}
