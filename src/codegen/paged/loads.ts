/** Fetches the elements that terms load from paged arrays, and rewrites those loads to read them from memory. */
import { allocateZeros } from "../../../runtime/array/allocate.js";
import { sizeOf } from "../../../runtime/array/layout.js";
import { load, TRUE } from "../../ir/build.js";
import { define, type Slots } from "../../ir/stages.js";
import { isScalar, type Load, type Slot, type Term } from "../../ir/term.js";
import { loadsUnder, rewriter, type Change } from "../../ir/walk.js";
import type { Box } from "../interpreter/columns.js";
import type { Frame } from "../interpreter/frame.js";
import type { Fetcher } from "./fetcher.js";
import { along, gatherBlocks, positionIn } from "./gather.js";
import { axesOf } from "./groups.js";

/** Only loads from a paged array still have coordinates. The passes have flattened all others to positions. */
export function isPaged(term: Term): term is Load & { readonly by: "coordinates" } {
  return term.kind === "load" && term.by === "coordinates";
}

/** The paged loads under `roots`. A load comes after any that its coordinates depend on. */
export function pagedLoads(roots: readonly Term[]): Load[] {
  return loadsUnder(roots).filter(isPaged);
}

/** By the slot of each paged array. Two names of one array have the same fetcher. */
export type Fetchers = ReadonlyMap<Slot, Fetcher>;

export class Loads {
  readonly frame: Frame;
  readonly #fetchers: Fetchers;
  readonly #slots: Slots;
  /** What has been fetched, by `#keyOf`. A scalar stays until the next write, anything else until the next box. */
  readonly #parts = new Map<string, { readonly slot: Slot; readonly position: Term; readonly stays: boolean }>();

  constructor(fetchers: Fetchers, frame: Frame, slots: Slots) {
    this.#fetchers = fetchers;
    this.frame = frame;
    this.#slots = slots;
  }

  fetcherOf({ slot }: Load): Fetcher {
    return this.#fetchers.get(slot) as Fetcher;
  }

  /** A write may have changed what the coordinates of a load are computed from. */
  forget(): void {
    for (const { slot } of this.#parts.values()) this.frame.set(slot, undefined);
    this.#parts.clear();
    this.frame.forget();
  }

  /** Both parts of a complex element, and all names of the array, have the same key. */
  #keyOf(term: Load): string {
    return [[...this.#fetchers.values()].indexOf(this.fetcherOf(term)), ...term.args.map(({ id }) => id)].join();
  }

  /** Fetches what `roots` load at the points of a box. Returns a rewrite that makes them load it from memory. */
  async resolve(roots: readonly Term[], box: Box): Promise<Change> {
    const parts = this.#parts;
    for (const [key, { slot, stays }] of parts) if (!stays && parts.delete(key)) this.frame.set(slot, undefined);
    const change = rewriter((term) => {
      const part = isPaged(term) && parts.get(this.#keyOf(term));
      return part
        ? load({ slot: part.slot, cell: term.cell, by: "position", args: [part.position] }, term.lane, term.type)
        : term;
    });
    for (const term of pagedLoads(roots)) {
      const coordinates = term.args.map(change);
      const key = this.#keyOf({ ...term, args: coordinates });
      if (parts.has(key)) continue;
      const own = along(box, axesOf(term, box.loops));
      const fetcher = this.fetcherOf(term);
      const data = allocateZeros(fetcher.source.dtype, sizeOf(own.shape));
      await gatherBlocks(fetcher, this.frame, { box: own, coordinates, inside: TRUE, keep: true }, data);
      const { slot } = define(this.#slots, "part");
      this.frame.set(slot, data);
      parts.set(key, { slot, position: positionIn(own), stays: isScalar(term) });
    }
    return change;
  }
}
