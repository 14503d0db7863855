/** What the sections share: the operands, and the comparison of sides on them. */
import { rmSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { alternate, type Turn } from "./measure.js";
import type { Data, Fingerprint, FirstCall, Job, Side } from "./sides/protocol.js";
import { format } from "./table.js";
import { namesOf, type Workload } from "./workloads.js";

export interface Settings {
  readonly data: Data;
  readonly turns: number;
  readonly turnMs: number;
  /** Only the workloads whose name has this text are run. */
  readonly only: string;
  /** What the grid's and the statements' operands are drawn from. */
  readonly seed: number;
  /** Whether to print each workload's times as soon as they are known. */
  readonly verbose: boolean;
  /** Whether PyTorch and XLA are measured too, where they are installed. */
  readonly peers: boolean;
}

/** Milliseconds of a call. A side that cannot do the workload has NaN. */
export interface Timing {
  readonly workload: Workload;
  readonly times: readonly number[];
}

interface Comparison {
  /** A peer's first call counts as its time if it took longer than this. */
  readonly patienceMs?: number;
  /** A last side, in this process, made from the result's size. */
  readonly beside?: (workload: Workload, bytes: number) => Turn;
}

export async function withSides<T>(sides: readonly Side[], use: (sides: readonly Side[]) => Promise<T>): Promise<T> {
  try {
    return await use(sides);
  } finally {
    for (const side of sides) await side.close();
  }
}

export function checkSame(job: Job, side: Side, actual: Fingerprint, expected: Fingerprint): void {
  if (isDeepStrictEqual(actual, expected)) return;
  const both = [actual, expected].map((fingerprint) => JSON.stringify(fingerprint)).join("\n");
  throw new Error(`${job.name}: ${side.name} differs from NumPy\n${both}`);
}

export class Session {
  constructor(
    readonly numpy: Side,
    /** Where the operands are saved. */
    readonly folder: string,
    readonly settings: Settings,
  ) {}

  with(data: Partial<Data>, settings?: Partial<Settings>): Session {
    return new Session(this.numpy, this.folder, {
      ...this.settings,
      ...settings,
      data: { ...this.settings.data, ...data },
    });
  }

  select(workloads: readonly Workload[]): Workload[] {
    return workloads.filter(({ name }) => name.includes(this.settings.only));
  }

  /** Prepares NumPy, and gives the job for the other sides with the result that they have to reach. */
  async pose(workload: Workload): Promise<{ job: Job; expected: Fingerprint }> {
    const { data, turnMs } = this.settings;
    // The matrix has the whole numbers from 0 to 99, so that many of each hundred lie strictly between x and y.
    const passing = Math.round(100 * data.density);
    const x = Math.floor((100 - passing) / 2) - 1;
    const { name, numpy, write, drawn } = workload;
    const job: Job = {
      name,
      numpy,
      isWrite: drawn?.isWrite ?? write !== undefined,
      files: await this.numpy.ask(
        "draw",
        this.folder,
        data,
        drawn ? Object.keys(drawn.arrays) : namesOf(workload),
        drawn?.arrays,
      ),
      numbers: drawn?.numbers ?? { k: Math.ceil(data.side / 8), x, y: x + passing + 1 },
      transposed: (drawn ?? data).transposed,
      turnMs,
      drawn,
      reference: drawn?.call === "program" ? join(this.folder, "reference.npy") : undefined,
    };
    const { fingerprint } = (await this.numpy.ask("prepare", job)) as FirstCall;
    return { job: { ...job, resultBytes: fingerprint.bytes }, expected: fingerprint };
  }

  /** Each side's first call, which has to give NumPy's result. */
  async check(workload: Workload, sides: readonly Side[]): Promise<{ bytes: number; firstMs: number[] }> {
    const { job, expected } = await this.pose(workload);
    const firstMs: number[] = [];
    for (const side of sides) {
      const first = side === this.numpy ? { ms: 0, fingerprint: expected } : await side.ask("prepare", job);
      if (first) checkSame(job, side, first.fingerprint, expected);
      firstMs.push(first?.ms ?? NaN);
    }
    // Nothing else has these operands, and together they would fill gigabytes.
    if (job.drawn) for (const file of Object.values(job.files)) rmSync(file);
    return { bytes: expected.bytes, firstMs };
  }

  /** Checks and times the sides, one workload after another, and then closes all but NumPy. */
  compare(
    workloads: readonly Workload[],
    sides: readonly Side[],
    { patienceMs = Infinity, beside }: Comparison = {},
  ): Promise<Timing[]> {
    return withSides(
      sides.filter((side) => side !== this.numpy),
      async () => {
        const timings: Timing[] = [];
        for (const workload of this.select(workloads)) {
          const { bytes, firstMs } = await this.check(workload, sides);
          const turns = sides.map((side, k): Turn => {
            const isSettled = Number.isNaN(firstMs[k]) || (k > 0 && firstMs[k] > patienceMs);
            return () => (isSettled ? firstMs[k] : side.ask("turn"));
          });
          if (beside) turns.push(beside(workload, bytes));
          const times = await alternate(turns, this.settings.turns);
          timings.push({ workload, times });
          if (this.settings.verbose)
            console.log(
              [
                times[0] / times[1],
                workload.name,
                ...times.map((ms, k) => `${sides.at(k)?.name ?? "beside"}: ${format(1000 * ms)} µs`),
                workload.drawn?.note ?? "",
              ]
                .map(format)
                .join("  "),
            );
        }
        return timings;
      },
    );
  }
}
