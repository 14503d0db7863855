/** The stages of a device's program as they are written: calls of the launcher, with the checks that are still to be made. */
import { argument, not, test, TRUE } from "../../ir/build.js";
import type { Check, Definition, Input, Kernel, Stage } from "../../ir/program.js";
import { call, define, record, reference, shapeOf, type Slots } from "../../ir/stages.js";
import type { Slot, Term } from "../../ir/term.js";
import { descriptionOf, type Pending } from "./checks.js";
import type { ShaderText } from "./module.js";
import { slotsReadBy } from "./placement.js";
import { scatterShader } from "./scatter.js";
import { checkShader, fillShader } from "./shaders.js";

/** The launcher's methods that may wait for the device. Each has to know of any fault before it. */
const WAITING = ["answer", "countMask", "fetch"];

/** More checks than this would make one shader slow to compile. */
const MAX_PENDING = 16;

export interface TitledShader extends ShaderText {
  readonly title: "check" | "mask" | "fill" | "scatter";
}

export class Launches implements Slots {
  readonly stages: Stage[] = [];
  /** In the order in which they run. */
  readonly shaders: TitledShader[] = [];
  /** The slots that are sure to lie on the device. Any other may lie on the host. */
  readonly onDevice = new Set<Slot>();
  freeSlot: Slot;
  readonly #source: string;
  readonly #isProgram: boolean;
  #pending: Pending[] = [];

  constructor(source: string, freeSlot: Slot, isProgram: boolean) {
    [this.#source, this.freeSlot, this.#isProgram] = [source, freeSlot, isProgram];
  }

  /** Adds a call of the launcher. */
  call(routine: string, inputs: readonly Input[], into?: Definition, when: Term = TRUE): void {
    const waits = WAITING.includes(routine);
    if (waits) this.makeChecks();
    this.stages.push({ ...call(routine, inputs, into, when), onDevice: true, waits });
  }

  /** As `call`, and gives the new slot that has its value. */
  value(name: string, routine: string, inputs: readonly Input[], when?: Term): Slot {
    const into = define(this, name);
    this.call(routine, inputs, into, when);
    return into.slot;
  }

  /** The scalar that says whether any element that a term loads lies on the device. */
  isOnDevice(term: Term): Term {
    const slots = slotsReadBy([term]);
    if (slots.some((slot) => this.onDevice.has(slot))) return TRUE;
    return argument(this.value("isOnDevice", "holds", [slots.map((slot) => reference(slot))]), "bool");
  }

  /** Leaves a check to a later shader. If all that it looks at is on the host, the host makes it now. */
  defer(check: Check): void {
    const [isThere, { when, loops }] = [this.isOnDevice(check.filter), check];
    const inputs = [shapeOf(loops), descriptionOf(check, this.#source, this.#isProgram)];
    this.#pending.push({ check, ticket: this.value("check", "defer", inputs, test(when, "&", isThere)) });
    if (isThere !== TRUE) this.stages.push({ ...check, when: test(when, "&", not(isThere)) });
    if (this.#pending.length === MAX_PENDING) this.makeChecks();
  }

  /** Makes the checks that are pending, with a shader of their own. */
  makeChecks(): void {
    if (this.#pending.length > 0) this.call("check", [this.#add("check", checkShader(this.#pending.splice(0)))]);
  }

  /** A kernel that fills a new array cannot do harm, so it makes the pending checks on its way. Any other comes after them. */
  kernel(kernel: Kernel): void {
    const { when, place, visits, span } = kernel;
    if (visits === "each") {
      const shader = fillShader(kernel, when === TRUE ? this.#pending.splice(0) : []);
      const inputs = [reference(place.slot), this.#add(place.cell === "bit" ? "mask" : "fill", shader)];
      return this.call("fill", inputs, undefined, when);
    }
    this.makeChecks();
    const where = span && record({ source: this.#source, span });
    this.call("scatter", [reference(place.slot), this.#add("scatter", scatterShader(kernel)), where], undefined, when);
  }

  #add(title: TitledShader["title"], shader: ShaderText): Input {
    this.shaders.push({ ...shader, title });
    return shader.input;
  }
}
