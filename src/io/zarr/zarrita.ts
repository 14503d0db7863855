/** zarrita is optional, so it is loaded only when an array needs it. */

export type Zarrita = typeof import("zarrita");

/** Gives what the import threw, if it fails. Bundlers let a missing package pass only inside a `try`. */
export async function loadZarrita(): Promise<Zarrita | Error> {
  try {
    return await import("zarrita");
  } catch (error) {
    return error instanceof Error ? error : new Error(String(error));
  }
}
