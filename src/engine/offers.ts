/**
 * Offers large nests to WebAssembly from a kernel that is made at run time. Most kernels only ever see small arrays, so
 * the launches of a nest are a program of their own, which is made once the nest has had enough work.
 */
import { COSTS } from "../../runtime/stager/cost.js";
import { launchesOf, mayBeLarge, pointsOf } from "../codegen/wasm/launches.js";
import { argument, constant, not, test, TRUE } from "../ir/build.js";
import type { Call, Program } from "../ir/program.js";
import { call, define, reference, replaceStages } from "../ir/stages.js";
import { SOURCE, type Slot } from "../ir/term.js";
import { termsOf, termsUnder } from "../ir/walk.js";
import { optimizeTile } from "../passes/index.js";
import { inBoxes } from "./boxes.js";
import { Excerpt, type Compilers, type Way } from "./excerpt.js";

/** Launches are made after this share of the points that compiling waits for: they are quicker to make, and can copy blocks. */
const SHARE_OF_COMPILING = 1 / 8;

function launching(excerpt: Excerpt): Way {
  const { stages, when } = launchesOf(excerpt.nest, { slots: excerpt, passes: optimizeTile });
  const launch = excerpt.compile("plain", stages, not(when));
  return (_, values) => !!launch(values);
}

/** Each is prepared once those before it have declined the nest. */
const WAYS: ((excerpt: Excerpt) => Way | undefined)[] = [inBoxes, launching];

/** Adds a way in which a nest may be done. */
export function offerAlso(way: (typeof WAYS)[number]): void {
  if (!WAYS.includes(way)) WAYS.unshift(way);
}

class Offer {
  readonly #excerpt: Excerpt;
  #ways: Map<unknown, Way | undefined> | undefined;
  #points: number = 0;

  constructor(excerpt: Excerpt) {
    this.#excerpt = excerpt;
  }

  /** Gives whether it did the nest. */
  offer(points: number, ...values: unknown[]): boolean {
    if (!this.#ways && (this.#points += points) < COSTS.compileFrom * SHARE_OF_COMPILING) return false;
    const ways = (this.#ways ??= new Map<unknown, Way | undefined>());
    for (const prepare of WAYS) {
      if (!ways.has(prepare)) ways.set(prepare, prepare(this.#excerpt));
      if (ways.get(prepare)?.(points, values)) return true;
    }
    return false;
  }
}

/** A nest that loads from one of the `paged` arrays is left as it is. */
export function withOffers(program: Program, compilers: Compilers, paged: readonly Slot[] = []): Program {
  const defined = new Map(
    program.stages.flatMap((stage) => (stage.kind === "call" && stage.into ? [[stage.into.slot, stage.into]] : [])),
  );
  return replaceStages(program, (nest, slots) => {
    if (!("loops" in nest) || !mayBeLarge(nest)) return nest;
    const terms = termsUnder(termsOf({ ...nest, when: TRUE }));
    if (terms.some((term) => term.kind === "load" && paged.includes(term.slot))) return nest;
    const named = [...new Set(terms.flatMap((term) => ("slot" in term && term.slot !== SOURCE ? term.slot : [])))];
    const given = named.map((slot) => defined.get(slot) ?? { slot, name: "operand" });
    const [isDone, points] = [define(slots, "isDone"), pointsOf(nest)];
    const value = new Offer(new Excerpt(nest, given, program, compilers));
    const inputs = [points, ...[SOURCE, ...named].map((slot) => reference(slot))];
    const isLarge = test(nest.when, "&", test(points, ">=", constant(COSTS.leastPoints)));
    const offer: Call = {
      ...call("offer", inputs, isDone, isLarge),
      of: { kind: "object", name: `nest${isDone.slot}`, value },
    };
    return [offer, { ...nest, when: test(nest.when, "&", not(argument(isDone.slot, "bool"))) }];
  });
}
