/** The ids that bundlers give modules, and the patterns by which users choose among them. */
import { createUnplugin } from "unplugin";

export type Patterns = string | RegExp | (string | RegExp)[];

/** A module's id without its query or fragment. A `#` may also be a part of a file's name. */
export function fileOf(id: string): string {
  return id.replace(/\?.*/s, "").replace(/(?<=\.\w+)#[^\\/.]*$/, "");
}

/**
 * Whether a path matches the patterns, by unplugin's rules. unplugin does not export its matcher, so this makes a dummy
 * plugin whose `load` hook is filtered by the patterns, and sees whether the hook runs for the path.
 */
function matcherOf(patterns: Patterns): (path: string) => boolean {
  const hook = { filter: { id: patterns }, handler: (): string => "matched" };
  const { load } = createUnplugin<undefined, false>(() => ({ name: "ndidx:matcher", load: hook })).rollup();
  const { handler } = load as { handler: (this: void, id: string) => unknown };
  return (path) => handler(path) !== undefined;
}

/** Whether a module is chosen, given all that it goes by. An empty list of patterns is like none. */
export function chooserOf(include?: Patterns, exclude?: Patterns): (names: readonly string[]) => boolean {
  const [isIncluded, isExcluded] = [include, exclude].map((patterns) =>
    patterns && [patterns].flat().length > 0 ? matcherOf(patterns) : undefined,
  );
  return (names) => (!isIncluded || names.some(isIncluded)) && !(isExcluded && names.some(isExcluded));
}
