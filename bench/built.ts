/** An entry of the built package, which is what users run. */
export function built(entry: string): Promise<unknown> {
  return import(new URL(`../dist/${entry}.js`, import.meta.url).href);
}
