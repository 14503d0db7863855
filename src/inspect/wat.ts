/** The WebAssembly of a program, as text. */
import type { Frame, KnownArray } from "../codegen/interpreter/frame.js";
import { expectedLayouts, jobOf } from "../codegen/wasm/expected.js";
import { textOf } from "../codegen/wasm/text.js";
import { forPrinting } from "../engine/kernels.js";
import type { Program } from "../ir/program.js";

/** A module for each job that `--emit js` launches, as it is specialised for large arrays in C order. */
export function watText(lowered: Program, scalars: Frame): string {
  const program = forPrinting(lowered);
  const layouts = expectedLayouts(program, (slot) => scalars.get(slot) as KnownArray | number | undefined);
  const texts = program.stages.flatMap((stage) => {
    const job = stage.kind === "call" && jobOf(stage);
    const routine = job && job.routineFor(layouts.get(job)?.[0] ?? []);
    return routine ? `;; ---- ${job.name} ----\n${textOf(routine)}` : [];
  });
  return texts.join("\n\n") || ";; No kernel of this runs as WebAssembly.";
}
