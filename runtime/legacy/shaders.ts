/** Runs the shaders of an old module for WGSL. They have a thread for each point, and expect an older prelude. */
import { reach, sizeOf } from "../array/layout.js";
import { wait, type Task } from "../call/task.js";
import { bytesOf, denseLayout } from "../gpu/array.js";
import { bind } from "../gpu/bind.js";
import type { Block } from "../gpu/block.js";
import { placed } from "../gpu/call.js";
import { checkPoints, dispatch, MAX_ROUNDS, type Dispatch } from "../gpu/dispatch.js";
import type { Launcher } from "../gpu/launcher.js";
import { FIRST_CHECK_ORDER, HEADER_WORDS } from "../gpu/prelude.js";
import type { Deferred, Encoding, Input, Param, Placed, Scatter, Shader } from "../gpu/program.js";
import { download, wordsOf } from "../gpu/transfer.js";
import type { Formula, Formulas, OldMask } from "./formulas.js";

export interface OldShader {
  readonly code: string;
  readonly mayFail: boolean;
  readonly inputs: readonly (
    | { readonly kind: "operand"; readonly slot: number }
    | { readonly kind: "list"; readonly items: readonly Formula[]; readonly encoding: Encoding }
    | { readonly kind: "mask"; readonly id: number }
  )[];
  readonly params: readonly (
    | { readonly kind: "scalar"; readonly formula: Formula; readonly encoding: Encoding }
    | { readonly kind: "base"; readonly input: number }
    /** Three words: how many points a check has on the device, the order of the first, and its fault. */
    | { readonly kind: "check"; readonly stage: number }
    /** 1 if the masks are filters. */
    | { readonly kind: "filtered" }
  )[];
}

const INPUT_BINDINGS = 4;

const OLD_PRELUDE = `fn own(k: u32) -> u32 { return params[(${HEADER_WORDS} + k) / 4][k % 4]; }
fn threadCount() -> i32 { return i32(params[0].y); }
fn extra() -> u32 { return params[1].x; }
fn threadOf(id: vec3u, groups: vec3u) -> i32 { return i32(id.x + id.y * groups.x * WORKGROUP_SIZE); }
fn inherit(n: i32) {}
fn mayWrite(n: i32) -> bool { return false; }
`;

/** Of an old scatter's own entry points, only `check` is run. One of the others has a loop that grows with the data. */
const VISIT = `fn visit(first: i32, end: i32) {
  for (var n = first; n < end; n += WORKGROUP_SIZE) {
    let at = locate(n);
    if (at >= 0 && isWanted(n, at)) { update(at, valueOf(n)); }
  }
}`;

/** An old shader may load out of bounds in a branch that is not taken, and WGSL lets that end the thread. */
function withinBounds(code: string): string {
  return code.replace(/return (input\d)\[(.*)\];/g, "return $1[min(u32($2), arrayLength(&$1) - 1)];");
}

export class OldCall {
  readonly launcher: Launcher;
  readonly formulas: Formulas;
  /** The checks that are left to the last shader, by the number of their stage. */
  readonly checks = new Map<number, Deferred>();
  /** Whether the masks are filters: a loop then runs over all of a mask's elements, and skips the false ones. */
  isFiltered: boolean = false;

  constructor(launcher: Launcher, formulas: Formulas) {
    this.launcher = launcher;
    this.formulas = formulas;
  }

  /** An array's elements on the host, where the layout that the shaders know finds them. */
  *fetch(array: Placed): Task<Placed> {
    const { data, dtype, shape } = array;
    const prefix = placed(data, dtype, denseLayout([sizeOf(shape) === 0 ? 0 : reach(array, 1) + 1]));
    return placed(((yield* this.launcher.fetch(prefix)) as Placed).data, dtype, array);
  }

  *mask(shape: readonly number[], shader: OldShader, isFetched: boolean): Task<OldMask> {
    const { launcher } = this;
    const [mask, count] = [launcher.emptyMask(shape) as OldMask, sizeOf(shape)];
    const words = Math.ceil(count / 32);
    this.#run(shader, { end: words, extra: [count], writes: [mask.data.buffer] });
    if (isFetched)
      mask.bits = new Int32Array(yield* wait(download(launcher.call.device, wordsOf(mask.data.buffer, words), [])));
    if (this.isFiltered) mask.count = count;
    else yield* launcher.countMask(mask);
    return mask;
  }

  fill({ data, dtype, shape }: Placed, shader: OldShader): void {
    const count = checkPoints(sizeOf(shape));
    const end = Math.ceil(count * Math.min(1, bytesOf(dtype) / 4));
    this.#run(shader, { end, extra: [count], writes: [(data as Block).buffer] });
  }

  scatter(target: Placed, shader: OldShader, stores: Pick<Scatter, "shape" | "order" | "rows" | "isUniform">): void {
    const end = shader.mayFail ? sizeOf(stores.shape) : 0;
    if (shader.mayFail || this.checks.size > 0)
      this.#run(shader, { entry: "check", end, writes: [undefined, undefined, undefined] });
    // These are the old operations that have a loop of their own.
    const rounds = /fn (?:wideQuotient|remainder32)/.test(shader.code) ? MAX_ROUNDS : 1;
    this.launcher.scatter(target, { ...this.#upgraded(shader), ...stores, rounds, plain: VISIT });
  }

  #run(shader: OldShader, job: Pick<Dispatch, "entry" | "end" | "extra" | "writes">): void {
    const { call } = this.launcher;
    const hasChecks = shader.params.some(({ kind }) => kind === "check");
    const threads = Math.max(0, ...(hasChecks ? Array.from(this.checks.values(), ({ points }) => points) : []));
    const bound = bind(call, { ...this.#upgraded(shader), mayFail: shader.mayFail || threads > 0 }, INPUT_BINDINGS);
    dispatch(call.device, { ...bound, ...job, perThread: 1, threads });
  }

  #upgraded({ code, inputs, params }: OldShader): Shader {
    const { formulas } = this;
    let order = FIRST_CHECK_ORDER;
    return {
      code: OLD_PRELUDE + withinBounds(code),
      inputs: inputs.map((input): Input => {
        if (input.kind === "list") return { ...input, items: input.items.map((item) => formulas.value(item)) };
        return input.kind === "mask" ? formulas.masks[input.id] : (formulas.operands[input.slot + 1] as Input);
      }),
      params: params.flatMap((param): Param | Param[] => {
        if (param.kind === "scalar") return { ...param, value: formulas.value(param.formula) };
        if (param.kind !== "check") return param.kind === "base" ? param : Number(this.isFiltered);
        const { points = 0, fault = 0 } = this.checks.get(param.stage) ?? {};
        return [points, (order += points) - points, fault];
      }),
    };
  }
}
