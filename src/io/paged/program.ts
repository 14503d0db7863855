/** Runs a program once, on operands of which some may be sources of blocks. Of those it reads only what it needs. */
import { copyOf, Strided } from "../../../runtime/array/strided.js";
import { withLine } from "../../../runtime/errors/lines.js";
import type { Scalar } from "../../../runtime/scalar/operations.js";
import { bindOperands } from "../../api/bindings.js";
import { Tensor } from "../../api/tensor.js";
import { Frame, type KnownArray } from "../../codegen/interpreter/frame.js";
import { Fetcher } from "../../codegen/paged/fetcher.js";
import { runPaged } from "../../codegen/paged/run.js";
import { isBlockSource, type BlockSource, type Progress, type Watch } from "../../codegen/paged/source.js";
import { givenOf, Typed } from "../../engine/given.js";
import { cpuKernel, forCpu } from "../../engine/kernels.js";
import { programFrom, segmentFrom } from "../../engine/segments.js";
import { arrayType } from "../../engine/site.js";
import type { Program } from "../../ir/program.js";
import type { Slot } from "../../ir/term.js";
import { loadsUnder, termsOf } from "../../ir/walk.js";
import type { Context } from "../../lower/context.js";
import { lowerScript } from "../../lower/script.js";
import { keyOf, usesOf, type Uses } from "../../lower/uses.js";
import type { Value } from "../../lower/value.js";
import type { Script } from "../../parser/ast.js";
import { outlineOf, readPaged } from "./read.js";

export interface Outcome {
  /** What `nd` would give, and the value that it stands for. */
  readonly result: unknown;
  readonly value: Value | undefined;
  /** The operands that were written to, by name. */
  readonly written: ReadonlyMap<string, Strided>;
}

const Result = Tensor as typeof Strided;

/** Stops a lowering, which cannot wait. */
const INTERRUPTED = new Error("the program has to wait for blocks");

function duplicate(array: Strided): Strided {
  return new Tensor(copyOf(array), array.dtype, array.shape);
}

/** Gives a watch for each source. `watch` hears of their progress in sum. */
function shared({ signal, onProgress }: Watch): () => Watch {
  const all: Progress[] = [];
  const sum = (key: keyof Progress): number => all.reduce((total, own) => total + own[key], 0);
  return () => {
    const k = all.push({ done: 0, total: 0 }) - 1;
    const report = (progress: Progress): void => {
      all[k] = progress;
      onProgress?.({ done: sum("done"), total: sum("total") });
    };
    return { signal, onProgress: report };
  };
}

/** One run of the program, which is given up if it turns out to write to a source. */
class Attempt {
  readonly #script: Script;
  readonly #uses: Uses;
  readonly #given: ReturnType<typeof givenOf>;
  readonly #fetchers = new Map<Slot, Fetcher>();
  /** The values that have decided the program's structure so far. */
  readonly #answers: Scalar[] = [];
  /** The operands that have been written to, as they were before. */
  readonly originals = new Map<Slot, Strided>();

  constructor(script: Script, uses: Uses, values: readonly unknown[], watchOf: () => Watch) {
    [this.#script, this.#uses] = [script, uses];
    const typed = values.map((value, slot) => {
      if (!isBlockSource(value)) return value;
      this.#fetchers.set(slot, new Fetcher(value, watchOf()));
      return new Typed(arrayType(value), outlineOf(value));
    });
    this.#given = givenOf(script.source, uses, typed);
  }

  /** Gives the outcome, or else the slot of a source that has to be in memory. */
  async run(): Promise<Outcome | Slot> {
    const { slots, types, open } = this.#given;
    const paged = [...this.#fetchers.keys()];
    const writtenSource = ({ written }: Context): Slot | undefined => paged.find((slot) => written.has(slot));
    // Where a value has to wait for blocks, lowering starts again once it is known.
    for (;;) {
      let [asked, done] = [0, 0];
      let pending: Promise<unknown> | undefined;
      const { context, result, value, error } = lowerScript(this.#script, this.#uses, {
        types,
        open,
        paged,
        valueOf: (term, context) => {
          const first = done;
          done = context.stages.length;
          if (asked++ < this.#answers.length) return this.#answers[asked - 1];
          if (writtenSource(context) !== undefined) throw INTERRUPTED;
          this.#keepOriginals(context);
          const { program, keep } = segmentFrom(context, first, term);
          const answer = (returned: unknown): Scalar => this.#answers[this.#answers.push(keep(returned, slots)) - 1];
          const returned = this.#execute(program);
          if (!(returned instanceof Promise)) return answer(returned);
          pending = returned.then(answer);
          throw INTERRUPTED;
        },
      });
      const source = writtenSource(context);
      if (source !== undefined) return source;
      if (pending) await pending;
      else if (error) throw error as Error;
      else
        return {
          result: await this.#execute(programFrom(context, done, result)),
          value,
          written: this.#written(context),
        };
    }
  }

  #written({ written }: Context): Outcome["written"] {
    const { slots } = this.#given;
    return new Map(
      this.#uses.operands.flatMap((node, slot) => (written.has(slot) ? [[keyOf(node), slots[slot] as Strided]] : [])),
    );
  }

  #keepOriginals({ written }: Context): void {
    for (const slot of this.#fetchers.size > 0 ? written : []) {
      if (slot < this.#uses.operands.length && !this.originals.has(slot))
        this.originals.set(slot, duplicate(this.#given.slots[slot] as Strided));
    }
  }

  /** Gives a promise if the program loads from a source. */
  #execute(program: Program): unknown {
    const { slots } = this.#given;
    const paged = [...this.#fetchers.keys()];
    const loads = loadsUnder(program.stages.flatMap((stage) => termsOf(stage)));
    if (!loads.some(({ slot }) => paged.includes(slot)))
      return cpuKernel<(source: undefined, operands: unknown[]) => unknown>(program, Result)(undefined, slots);
    const frame = new Frame(undefined, slots as KnownArray[]);
    return runPaged(forCpu(program, paged), this.#fetchers, frame, { Result });
  }
}

/** It writes to the arrays among the bindings, but never to a source: one that is written to is read whole instead. */
export async function runOnce(script: Script, bindings: unknown, watch: Watch = {}): Promise<Outcome> {
  const [uses, watchOf] = [usesOf(script.statements), shared(watch)];
  // Two names for one file are two arrays.
  const values = bindOperands(uses, [], bindings).map((value, slot, all) =>
    value instanceof Strided && all.indexOf(value) < slot ? duplicate(value as Strided) : value,
  );
  try {
    for (;;) {
      const attempt = new Attempt(script, uses, values, watchOf);
      const outcome = await attempt.run();
      if (typeof outcome === "object") return outcome;
      for (const [slot, original] of attempt.originals) values[slot] = original;
      values[outcome] = await readPaged(values[outcome] as BlockSource, "[...]", undefined, watchOf());
    }
  } catch (error) {
    throw withLine(error, script.source);
  }
}
