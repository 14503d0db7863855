/** Runs whole lines of Python on a device. */
import { unlent } from "../../../runtime/array/rooms.js";
import { placeInProgram } from "../../../runtime/gpu/run.js";
import type { GpuEngine } from "../../engine/gpu/engine.js";
import { DEVICE, runProgram } from "../../engine/gpu/programs.js";
import { bindOperands } from "../bindings.js";
import { refuseOptions, ScriptSites } from "../scripts.js";

const SCRIPTS = /* @__PURE__ */ new ScriptSites(DEVICE);

/** `rest` is what follows the program among the arguments. */
export async function ndOn(
  engine: GpuEngine,
  program: TemplateStringsArray | string,
  rest: unknown[],
): Promise<unknown> {
  const isText = typeof program === "string";
  if (isText) refuseOptions(rest[1]);
  const site = isText ? SCRIPTS.ofText(program) : SCRIPTS.ofTemplate(program);
  try {
    // The call may run after a scope has ended, so it takes copies of a workspace's arrays.
    const slots = unlent(isText ? bindOperands(site.uses, [], rest[0]) : bindOperands(site.uses, rest, undefined));
    return await engine.run((session) => runProgram(session, site, slots));
  } catch (error) {
    throw placeInProgram(error, site.script.source);
  }
}
