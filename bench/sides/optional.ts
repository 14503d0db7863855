/** PyTorch and XLA, which the benchmark can do without. */
import { startPython } from "./processes.js";
import type { Side } from "./protocol.js";

const PEERS = [
  { name: "PyTorch", library: "torch" },
  { name: "XLA", library: "jax" },
] as const;

export interface Peer {
  readonly side: Side;
  /** Such as "torch 2.10.0". A peer that is left out has none. */
  readonly version?: string;
}

/** The names of those that failed to start, so that a run says so once. */
const missing = new Set<string>();

/** A side that can do no workload, and so has a dash in every row. */
function leftOut(name: string): Peer {
  return { side: { name, ask: () => Promise.resolve(null as never), close: (): void => {} } };
}

export function startPeers(threads: number, areWanted: boolean): Promise<Peer[]> {
  return Promise.all(
    PEERS.map(async ({ name, library }): Promise<Peer> => {
      if (!areWanted || missing.has(name)) return leftOut(name);
      const side = startPython(name, library, threads);
      try {
        return { side, version: `${library} ${await side.ask("version")}` };
      } catch (error) {
        console.warn(`${name} is left out: ${(error as Error).message}`);
        missing.add(name);
        return leftOut(name);
      }
    }),
  );
}
