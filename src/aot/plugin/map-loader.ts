/**
 * A webpack loader that runs right after the plugin's transform, and hands on its source map. unplugin's own loader
 * drops a map if none came before it, and does not join the two if one did.
 */
import remapping, { type SourceMapInput } from "@jridgewell/remapping";

/** The map of each rewritten module, as JSON, by its loader context. */
export type PendingMaps = WeakMap<object, string>;

/** As much of webpack's loader context as is used here. */
interface Loader {
  readonly sourceMap?: boolean;
  getOptions(): { readonly maps: PendingMaps };
  callback(error: null, code: string, map: unknown): void;
}

export default function mapLoader(this: Loader, code: string, before?: SourceMapInput): void {
  const own = this.getOptions().maps.get(this);
  if (!own || !this.sourceMap) return this.callback(null, code, before);
  this.callback(null, code, { ...remapping(before ? [own, before] : own, () => null) });
}
