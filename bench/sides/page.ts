/** ndidx's side in a browser. With `?threads=2` in the page's address, it works in a workspace of that many. */
import { ndidx } from "../drivers/ndidx.js";
import { workspaceDriver } from "../drivers/workspace.js";
import { Runner } from "./runner.js";

const threads = new URLSearchParams(location.search).get("threads");

export const runner = new Runner(threads ? workspaceDriver(Number(threads), false) : ndidx, async (file) => {
  const response = await fetch(`/${file.split(/[\\/]/).pop()}`);
  if (!response.ok) throw new Error(`${file}: status ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
});
