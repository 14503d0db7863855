export function urlOfBuilt(entry: string): string {
  return new URL(`../dist/${entry}.js`, import.meta.url).href;
}

/** An entry of the built package, which is what users run. */
export function built(entry: string): Promise<unknown> {
  return import(urlOfBuilt(entry));
}
