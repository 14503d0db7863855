/** The main tables: the grid and the statements. */
import type { Drawn } from "../drawn/draw.js";
import { BANDS, FORMS, gridCase } from "../drawn/grid.js";
import { statementCase, STATEMENTS } from "../drawn/statements.js";
import { geometricMean } from "../measure.js";
import type { Session, Timing } from "../session.js";
import { startNode } from "../sides/processes.js";
import { format, summarize, type Table } from "../table.js";
import { workloadOf, type Workload } from "../workloads.js";

function ratioOf({ times: [theirs, ours] }: Timing): number {
  return theirs / ours;
}

/** The grid's cells, form by form, with each form once in every band. */
export function gridOf({ settings }: Session): Workload[] {
  return FORMS.flatMap((form) => BANDS.map((band) => workloadOf(gridCase(settings.seed, form, band))));
}

/** The grid has many cells, so each gets half as many turns. */
export function briefly(session: Session): Session {
  return session.with({}, { turns: Math.ceil(session.settings.turns / 2) });
}

export function labelOf([low, high]: readonly [number, number]): string {
  return `10^${low} to 10^${high}`;
}

export async function grid(session: Session): Promise<Table> {
  const timings = await briefly(session).compare(gridOf(session), [session.numpy, startNode("ndidx")]);
  const forms = [...new Set(timings.map(({ workload }) => workload.name))];
  const rows = forms.map((form) => [
    `\`${form}\``,
    ...timings.filter(({ workload }) => workload.name === form).map(ratioOf),
  ]);
  const [worst] = timings.toSorted((a, b) => ratioOf(a) - ratioOf(b));
  const caption =
    `NumPy's time over ndidx's, by the number of elements. The geometric mean of all is ${format(geometricMean(timings.map(ratioOf)))}, ` +
    `and the least is ${format(ratioOf(worst))}, on ${(worst.workload.drawn as Drawn).note}.`;
  const head = ["NumPy", ...BANDS.map(labelOf)];
  return summarize({ caption, head, rows }, BANDS.length);
}

export function statementsOf({ settings }: Session): Workload[] {
  return STATEMENTS.map((statement) => workloadOf(statementCase(settings.seed, statement)));
}

export async function statements(session: Session): Promise<Table> {
  const timings = await session.compare(statementsOf(session), [session.numpy, startNode("ndidx")]);
  const rows = timings.map((timing) => [
    timing.workload.name,
    `\`${timing.workload.numpy}\``,
    ...timing.times.map((ms) => 1000 * ms),
    ratioOf(timing),
  ]);
  const head = ["workload", "statement", "NumPy µs", "ndidx µs", "ratio"];
  return summarize({ caption: "The ratio is NumPy's time over ndidx's.", head, rows }, 1);
}
