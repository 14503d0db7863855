/** The commands of a JavaScript side, in any host. */
import type * as Api from "../../src/api/index.js";
import type * as Npy from "../../src/io/npy.js";
import { built } from "../built.js";
import { turnOf, type Turn } from "../measure.js";
import { workloadNamed, workloadOf, type Operands, type Workload } from "../workloads.js";
import type { Fingerprint, FirstCall, Job } from "./protocol.js";

const { tensor } = (await built("index")) as typeof Api;
const { decodeNpy } = (await built("npy")) as typeof Npy;

/** A workload in one library's terms, with the operands already in that library's form. */
export interface Call {
  readonly run: () => unknown;
  /** Makes the first call, whose result is checked, if `run` gives no result. */
  readonly first?: () => unknown;
  readonly isAsync?: boolean;
  /** Turns what `run` gave into a tensor. It is not timed. */
  readonly read: (result: never) => Api.Tensor;
  /** Frees the operands, in a library that needs it. */
  readonly dispose?: () => void;
}

/** Gives nothing if the library cannot do the workload. */
export type Driver = (workload: Workload, operands: Operands, job: Job) => Call | undefined | Promise<Call>;

export async function fingerprintOf(result: Api.Tensor): Promise<Fingerprint> {
  const data = result.toTypedArray() as Uint8Array<ArrayBuffer>;
  const hash = new Uint8Array(await crypto.subtle.digest("SHA-256", data));
  const sha256 = Array.from(hash, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return { dtype: result.dtype, shape: [...result.shape], bytes: data.byteLength, sha256 };
}

/** Whether no element is further from the reference's than a few float32 roundings of the largest. */
function isClose(result: Api.Tensor, reference: Api.Tensor): boolean {
  const [own, wanted] = [result, reference].map((each) => each.toTypedArray() as Float64Array);
  const margin = 1e-5 * wanted.reduce((most, item) => Math.max(most, Math.abs(item)), 0);
  const isAlike = result.dtype === reference.dtype && result.shape.join() === reference.shape.join();
  return isAlike && wanted.every((item, k) => Math.abs(own[k] - item) <= margin);
}

export class Runner {
  #call?: Call;
  #turn?: Turn;

  constructor(
    private readonly driver: Driver,
    private readonly readFile: (file: string) => Promise<Uint8Array>,
  ) {}

  async load(job: Job): Promise<Call | undefined> {
    const { name, files, numbers, transposed, turnMs, drawn } = job;
    this.#call?.dispose?.();
    const arrays: Record<string, Api.Tensor> = {};
    for (const [key, file] of Object.entries(files)) arrays[key] = tensor(decodeNpy(await this.readFile(file)));
    if (transposed && arrays.a) arrays.a = arrays.a.transpose();
    const workload = drawn ? workloadOf(drawn) : workloadNamed(name);
    this.#call = await this.driver(workload, { ...arrays, ...numbers } as Operands, job);
    this.#turn = this.#call && turnOf(this.#call.run, turnMs, this.#call.isAsync);
    return this.#call;
  }

  async prepare(job: Job): Promise<FirstCall | null> {
    const call = await this.load(job);
    if (!call) return null;
    const run = call.first ?? call.run;
    const start = performance.now();
    const result = call.isAsync ? await run() : run();
    const ms = performance.now() - start;
    const own = call.read(result as never);
    const reference = job.drawn?.isRounded && job.reference && tensor(decodeNpy(await this.readFile(job.reference)));
    return { ms, fingerprint: await fingerprintOf(reference && isClose(own, reference) ? reference : own) };
  }

  turn(): ReturnType<Turn> {
    if (!this.#turn) throw new Error("no job is prepared");
    return this.#turn();
  }
}
