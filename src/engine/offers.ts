/**
 * Offers large nests to WebAssembly from a kernel that is made at run time. Most kernels only ever see small arrays, so
 * the launches of a nest are a program of their own, which is made once the nest has had enough work.
 */
import { COSTS } from "../../runtime/stager/cost.js";
import { launchesOf, mayBeLarge, pointsOf } from "../codegen/wasm/launches.js";
import { argument, constant, not, test, TRUE } from "../ir/build.js";
import type { Call, Check, Definition, Kernel, Program, Stage } from "../ir/program.js";
import { call, define, parameter, reference, replaceStages } from "../ir/stages.js";
import { SOURCE, type Slot } from "../ir/term.js";
import { termsOf, termsUnder } from "../ir/walk.js";
import { optimizeTile } from "../passes/index.js";

/** Takes the source, no operands, and then what is in each slot that the nest names. It gives whether it did the nest. */
type Launcher = (source: unknown, operands: readonly [], ...values: unknown[]) => unknown;

export type Compile = (program: Program) => Launcher;

/** Launches are made after this share of the points that compiling waits for: they are quicker to make, and can copy blocks. */
const SHARE_OF_COMPILING = 1 / 8;

const NO_OPERANDS = [] as const;

class Offer {
  readonly #make: () => Launcher;
  #launcher: Launcher | undefined;
  #points: number = 0;

  constructor(make: () => Launcher) {
    this.#make = make;
  }

  offer(points: number, source: unknown, ...values: unknown[]): boolean {
    if (!this.#launcher && (this.#points += points) < COSTS.compileFrom * SHARE_OF_COMPILING) return false;
    return !!(this.#launcher ??= this.#make())(source, NO_OPERANDS, ...values);
  }
}

function launchingProgram(nest: Kernel | Check, given: readonly Definition[], { source, freeSlot }: Program): Program {
  const [slots, parameters] = [{ freeSlot }, given.map((_, k) => `given${k}`)];
  const { stages, when } = launchesOf({ ...nest, when: TRUE }, { slots, passes: optimizeTile });
  const taking = given.map((into, k) => call("same", [parameter(parameters[k])], into));
  const last: Stage = { kind: "return", when: TRUE, result: not(when) };
  return { source, operands: [], parameters, stages: [...taking, ...stages, last], ...slots };
}

/** A nest that loads from one of the `paged` arrays is left as it is. */
export function withOffers(program: Program, compile: Compile, paged: readonly Slot[] = []): Program {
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
    const value = new Offer(() => compile(launchingProgram(nest, given, program)));
    const inputs = [points, ...[SOURCE, ...named].map((slot) => reference(slot))];
    const isLarge = test(nest.when, "&", test(points, ">=", constant(COSTS.leastPoints)));
    const offer: Call = {
      ...call("offer", inputs, isDone, isLarge),
      of: { kind: "object", name: `nest${isDone.slot}`, value },
    };
    return [offer, { ...nest, when: test(nest.when, "&", not(argument(isDone.slot, "bool"))) }];
  });
}
