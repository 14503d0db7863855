/** Checks that are left to the device: what the host says of their faults, and the WGSL that finds one. */
import { FIXED_FAULTS } from "../../../runtime/gpu/prelude.js";
import { ONE } from "../../ir/build.js";
import type { Check, Input } from "../../ir/program.js";
import { record, reference } from "../../ir/stages.js";
import { isScalar, type Slot, type Term } from "../../ir/term.js";
import { Body } from "./body.js";
import { asWide } from "./cells.js";
import type { Module } from "./module.js";
import { readsElements } from "./placement.js";
import { forPoints, roundsOf } from "./points.js";

/** A check, and the slot that has what the launcher's `defer` gave for it, or false. */
export interface Pending {
  readonly check: Check;
  readonly ticket: Slot;
}

/** The detail that the device sends with the fault, such as the index. It can send one integer. */
function sentBy({ details: [first] }: Check): Term | undefined {
  const isInteger = first && "kind" in first && /int|size/.test(first.type);
  return isInteger && (!isScalar(first) || readsElements(first)) ? first : undefined;
}

/** The details that the host works out. */
export function hostDetailsOf(check: Check): Term[] {
  return check.details.flat().filter((detail) => isScalar(detail) && detail !== sentBy(check));
}

/** What `defer` takes. A check of a write's value has no place in the text, and so always the same message. */
export function descriptionOf(check: Check, source: string, isProgram: boolean): Input {
  const { fault, words = [], details, loops, span } = check;
  if (span[1] === 0 && FIXED_FAULTS.some((name) => name === fault)) return fault;
  const valueAt = sentBy(check) && words.length;
  const coordinatesAt = fault === "outOfBounds" ? 3 : undefined;
  const sizeOf = (coordinate: Term): Term => loops.find(({ variable }) => variable === coordinate)?.size ?? ONE;
  const known = [...words, ...details].map((detail, k) =>
    k === valueAt ? 0 : k === coordinatesAt ? (detail as Term[]).map(sizeOf) : detail,
  );
  return record({ source, span, fault, details: known, valueAt, coordinatesAt, isProgram: isProgram || undefined });
}

/** Adds a function for each check, and gives the lines of an entry point that call them. */
export function addChecks(module: Module, pending: readonly Pending[]): string[] {
  return pending.map(({ check, ticket }, number) => {
    const [points, perThread, order, fault] = module.param(
      check,
      record({ kind: "check", check: reference(ticket), rounds: roundsOf([check.filter]) }),
      4,
    );
    const [body, sent] = [new Body(module), sentBy(check)];
    body.prepare(sent ? [check.filter, sent] : [check.filter]);
    // The loop has no branch. It keeps the thread's first bad point, which is reported afterwards.
    body.line("var bad = end;");
    body.line("var value = vec3u();");
    forPoints(body, check.loops, () => {
      body.line(`let isFirst = ${body.value(check.filter).code} & (bad == end);`);
      body.line("bad = select(bad, n, isFirst);");
      if (sent) body.line(`value = select(value, ${asWide(body.value(sent))}, isFirst);`);
    });
    body.line(`if (bad < end) { report(${order} + u32(bad), ${fault}, bad, value); }`);
    body.finish(`check${number}(first: i32, end: i32)`);
    const own = `checked${number}`;
    return `  let ${own} = pointsOf(thread, 0, ${points}, ${perThread});
  if (${own}.x < ${own}.y) { check${number}(${own}.x, ${own}.y); }`;
  });
}
