/** ndidx's side in a browser. */
import { ndidx } from "../drivers/ndidx.js";
import { Runner } from "./runner.js";

export const runner = new Runner(ndidx, async (file) => {
  const response = await fetch(`/${file.split(/[\\/]/).pop()}`);
  if (!response.ok) throw new Error(`${file}: status ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
});
