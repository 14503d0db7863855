/** Where the index reads the array itself: those elements are fetched, and become an operand in memory. */
import type { KnownArray, Scalars } from "../../../runtime/evaluate/scalars.js";
import { argumentsFirst } from "../../../runtime/graph.js";
import { denseStrides, sameShape, sizeOf } from "../../../runtime/layout.js";
import type { Operand } from "../../../runtime/operands.js";
import { constant, plus, TRUE } from "../../lower/build.js";
import type { Term } from "../../lower/term.js";
import type { Fetcher } from "./fetcher.js";
import { along, gatherBlocks, positionIn } from "./gather.js";

/** The coordinates of each load from the source, by its position. */
export type Places = ReadonlyMap<Term, readonly Term[]>;

/** What has been fetched. */
interface Part {
  readonly coordinates: readonly Term[];
  readonly shape: readonly number[];
  readonly slot: number;
}

export class Loads {
  readonly fetcher: Fetcher;
  readonly scalars: Scalars;
  /** The list that `scalars` reads. Parts are added to its end. */
  readonly #operands: Operand<KnownArray>[];
  readonly #places: Places;
  readonly #parts: Part[] = [];

  constructor(fetcher: Fetcher, scalars: Scalars, operands: Operand<KnownArray>[], places: Places) {
    this.fetcher = fetcher;
    this.scalars = scalars;
    this.#operands = operands;
    this.#places = places;
  }

  #placeOf(term: Term): readonly Term[] | undefined {
    return term.kind === "load" ? this.#places.get(term.args[0]) : undefined;
  }

  /** The coordinates of each load from the source under `roots`. */
  placesIn(roots: readonly Term[]): (readonly Term[])[] {
    return argumentsFirst(roots)
      .map((term) => this.#placeOf(term))
      .filter((place) => place !== undefined);
  }

  async #slotOf(coordinates: readonly Term[], shape: readonly number[], origin?: readonly number[]): Promise<number> {
    const isSame = (part: Part): boolean =>
      sameShape(part.shape, shape) && part.coordinates.every((term, axis) => term === coordinates[axis]);
    const found = this.#parts.find(isSame);
    if (found) return found.slot;
    const request = { shape, coordinates: await this.resolve(coordinates, shape, origin), inside: TRUE, keep: true };
    const data = await gatherBlocks(this.fetcher, this.scalars, request);
    const slot = this.#operands.push({ data, dtype: this.fetcher.source.dtype, shape }) - 1;
    this.#parts.push({ coordinates, shape, slot });
    return slot;
  }

  /** The same terms for a loop over `shape` that starts at `origin`, with no load from the source left. */
  async resolve(roots: readonly Term[], shape: readonly number[], origin?: readonly number[]): Promise<Term[]> {
    if (this.#places.size === 0 || sizeOf(shape) === 0) return [...roots];
    const changed = new Map<Term, Term>();
    const latest = (term: Term): Term => changed.get(term) ?? term;
    const order = argumentsFirst(roots, (term) => this.#places.has(term));
    for (const term of order) {
      const place = this.#placeOf(term);
      if (place && term.kind === "load") {
        const own = along(shape, term.axes);
        const slot = await this.#slotOf(place, own, origin);
        changed.set(term, { ...term, slot, args: [positionIn(own, denseStrides(own))] });
      } else if (term.kind === "coordinate" && origin) changed.set(term, plus(term, constant(origin[term.axis])));
      else if (term.args.some((arg) => changed.has(arg))) changed.set(term, { ...term, args: term.args.map(latest) });
    }
    return roots.map(latest);
  }

  async sizes(shape: readonly Term[]): Promise<number[]> {
    return this.scalars.numbers(await this.resolve(shape, []));
  }

  /** Runs `work` on parts of its own, which are dropped afterwards. */
  async briefly(work: () => Promise<void>): Promise<void> {
    const [earlier, slots] = [this.#parts.splice(0), this.#operands.length];
    await work();
    this.#parts.splice(0, Infinity, ...earlier);
    this.#operands.length = slots;
  }
}
