/**
 * Reductions as loops. Either each lane is another point's reduction, or the lanes run along the reduction of one
 * point. The result has the bits of a plain loop both ways.
 */
import { unorderedStepOf } from "../../ir/sums.js";
import { isApplied, type Application, type Reduction, type Term } from "../../ir/term.js";
import { anyTrue } from "./bits.js";
import { add, int, op, opWith, type Code } from "./code.js";
import { bytesOf, isFloat, laneOf, VECTOR_BYTES, vectorsFor, type Value } from "./lanes.js";
import { foldLanes, OPERATIONS, type Row } from "./operators.js";
import { blockOf, type Scope } from "./scope.js";
import { countOf, exactValue, hoist, maskIn, takeOver, valueIn } from "./terms.js";
import { sequence, splatOf } from "./vectors.js";

/** How many items a step takes at once: enough for the additions of several vectors to overlap. */
const ITEMS = 16;
const ITEMS_IN_ORDER = 8;

/** A reduction's loop while it is being written. */
interface Running {
  readonly term: Reduction;
  readonly totals: readonly Value[];
  readonly counter: Code;
  readonly size: Code;
}

function valueLike(scope: Scope, term: Term, total: Term): Value {
  return total.type === "bool" ? maskIn(scope, term, 1) : valueIn(scope, term, laneOf(total));
}

function declared({ writer }: Scope, { lane, parts }: Value, label: string = "total"): Value {
  return { lane, parts: parts.map((part) => writer.declare(part, "v128", label)) };
}

/** A scope in which the counter and the totals have their values. */
function inside(scope: Scope, { term, totals, counter }: Running): Scope {
  const inner = scope.inner();
  inner.setCount(term.counter, counter);
  term.totals.forEach((total, k) => inner.bind(total, totals[k]));
  return inner;
}

function advance(scope: Scope, { term, totals }: Running): void {
  const next = term.steps.map((step, k) => valueLike(scope, step, term.totals[k]));
  // A later total must not see what an earlier one has become.
  const safe = next.length > 1 ? next.map((value) => declared(scope, value, "next")) : next;
  totals.forEach(({ parts }, k) => parts.forEach((part, n) => scope.writer.set(part, safe[k].parts[n])));
}

/** Runs `write` for each whole block of `length` items that is left. */
function forBlocks(scope: Scope, running: Running, length: number, write: (block: Scope) => void): void {
  const { term, counter, size } = running;
  scope.writer.count(counter, size, length, () =>
    write(inside(scope, running).spread(blockOf([term.counter], [length]))),
  );
}

/** If the totals change only where a condition holds, as in a search: that condition. */
function conditionOf({ totals, steps }: Reduction): Term | undefined {
  const [condition] = steps[0].args;
  const isKept = (step: Term, k: number): boolean =>
    isApplied(step, "where") && step.args[0] === condition && step.args[2] === totals[k];
  return steps.every(isKept) ? condition : undefined;
}

/** Combines a block's vectors in pairs, until `count` are left. */
function paired(parts: readonly Code[], count: number, combine: (x: Code, y: Code) => Code): readonly Code[] {
  if (parts.length <= count) return parts;
  return paired(
    sequence(parts.length / 2, (k) => combine(parts[2 * k], parts[2 * k + 1])),
    count,
    combine,
  );
}

/** The extreme of two floats takes several instructions in a row, so those of a long block are found among themselves first. */
function takeUnordered(scope: Scope, running: Running, { operator, args: [, item] }: Application): void {
  const [{ writer }, row] = [scope, OPERATIONS[operator] as Row];
  const {
    lane,
    parts: [total],
  } = running.totals[0];
  const combine = (x: Code, y: Code): Code => writer.keep(row(writer, lane, x, y, y));
  const lengths = isFloat(lane) ? [8, 1].map((vectors) => (vectors * VECTOR_BYTES) / bytesOf(lane)) : [ITEMS];
  const start = operator === "+" ? splatOf(writer, lane, 0) : total;
  const partial = declared(scope, { lane, parts: sequence(vectorsFor(Math.min(...lengths), lane), () => start) }).parts;
  for (const length of lengths)
    forBlocks(scope, running, length, (block) => {
      const items = paired(valueLike(block, item, running.term.totals[0]).parts, partial.length, combine);
      partial.forEach((part, k) => writer.set(part, combine(part, items[k])));
    });
  writer.set(total, combine(total, foldLanes(writer, row, lane, partial)));
}

/** Takes as many items as fill whole blocks, with a lane for each. */
function takeBlocks(scope: Scope, running: Running): void {
  const [{ writer }, { term, counter }] = [scope, running];
  const [unordered, condition] = [unorderedStepOf(term), conditionOf(term)];
  if (unordered) {
    takeUnordered(scope, running, unordered);
  } else if (condition) {
    forBlocks(scope, running, ITEMS, (block) =>
      writer.when(op("v128.any_true", anyTrue(block, exactValue(block, condition))), () => {
        const item = writer.declare(counter, "i32", "k");
        writer.count(item, add(counter, ITEMS), 1, () =>
          advance(inside(scope, { ...running, counter: item }), running),
        );
      }),
    );
  } else {
    forBlocks(scope, running, ITEMS_IN_ORDER, (block) => {
      for (let point = 0; point < block.points; point++) {
        const own = inside(scope, { ...running, counter: add(counter, point) });
        takeOver(own, block, point, term.steps, term.totals);
        advance(own, running);
      }
    });
  }
}

export function reductionValue(scope: Scope, term: Reduction): Value {
  const { writer, along, resumed } = scope.setting;
  const totals = term.totals.map((total, k) => declared(scope, valueLike(scope, term.args[1 + k], total)));
  const kept = resumed?.counter === term.counter ? resumed : undefined;
  const parts = totals.flatMap((total) => total.parts);
  if (kept)
    writer.when(kept.isResumed, () =>
      parts.forEach((part, k) => writer.set(part, opWith("v128.load", [VECTOR_BYTES * k], kept.address))),
    );

  hoist(scope, term.steps);
  const size = writer.keep(countOf(scope, term.args[0]), "i32", "size");
  const running = { term, totals, counter: writer.declare(int(0), "i32", "k"), size };
  if (scope.points === 1 && along.has(term.counter)) takeBlocks(scope, running);
  writer.count(running.counter, size, 1, () => advance(inside(scope, running), running));

  // Each piece goes through the points in the same order, so their totals simply follow one another.
  if (kept)
    writer.when(kept.address, () => {
      parts.forEach((part, k) => writer.line(opWith("v128.store", [VECTOR_BYTES * k], kept.address, part)));
      writer.set(kept.address, add(kept.address, VECTOR_BYTES * parts.length));
    });
  return totals[0];
}
