/** Checks and masks on a device, and the part of a program that reads and writes share. */
import { entryPoint } from "../../../runtime/gpu/prelude.js";
import type { DeviceCheck, DeviceMask, DeviceProgram, Shader } from "../../../runtime/gpu/program.js";
import type { Check, MaskStage, Program, Stage } from "../../lower/program.js";
import type { Term } from "../../lower/term.js";
import { addFunction, type MaskShapes } from "./body.js";
import { asWide } from "./cells.js";
import { Module } from "./module.js";
import { hostRulesIn, needsOf } from "./placement.js";

export function maskShapes({ stages }: Program): MaskShapes {
  return stages.filter((stage) => stage.kind === "mask").map(({ shape }) => shape);
}

export function termsOf(stage: Stage): Term[] {
  return stage.kind === "mask"
    ? [...stage.shape, stage.condition]
    : [stage.when, ...stage.shape, stage.fails, ...stage.details.flat()];
}

/** Every other check guards a size, which the host needs anyway. And a view has no dispatch to check anything in. */
function canDefer({ map }: Program, stage: Stage): stage is Check {
  if (stage.kind !== "check" || stage.fault !== "outOfBounds" || map.gives === "view") return false;
  const { slots, masks } = needsOf([stage.fails]);
  return slots.length + masks.length > 0;
}

function maskShader(masks: MaskShapes, { shape, condition }: MaskStage): Shader {
  const module = new Module(["bits: array<u32>"]);
  addFunction(module, masks, "isPicked(n: i32) -> bool", (body) => {
    body.unravel(shape);
    return `return ${body.value(condition).code};`;
  });
  const main = `  if (n >= threadCount()) { return; }
  var word = 0u;
  for (var k = 0; k < min(32, i32(extra()) - 32 * n); k++) { word |= u32(isPicked(32 * n + k)) << u32(k); }
  bits[n] = word;`;
  module.add(entryPoint("main", main));
  return module.finish();
}

/** Adds `checkIndices(n)`, in which a thread looks at element `n` of each index array that is on the device. */
export function addChecks(module: Module, program: Program): void {
  const masks = maskShapes(program);
  const calls = program.stages.flatMap((stage, index) => {
    if (!canDefer(program, stage)) return [];
    const [count, order, fault] = module.param(stage, { kind: "check", stage: index }, 3);
    addFunction(module, masks, `check${index}(n: i32)`, (body) => {
      body.unravel(stage.shape);
      const [fails, value] = [body.value(stage.fails), body.value(stage.details[0] as Term)];
      return `if (${fails.code}) { report(${order} + u32(n), ${fault}, n, ${asWide(value)}); }`;
    });
    return `  if (n < i32(${count})) { check${index}(n); }`;
  });
  module.add(["fn checkIndices(n: i32) {", "  inherit(n);", ...calls, "}"].join("\n"));
}

/** `onHost` are the terms, besides those of the stages and the shape, that the host has to work out. */
export function deviceProgram(program: Program, onHost: readonly Term[]): DeviceProgram {
  const { source, map } = program;
  const all = [...program.stages.flatMap(termsOf), map.position, ...(map.inside ? [map.inside] : [])];
  const sizes = program.stages.flatMap((stage) =>
    stage.kind === "mask" || canDefer(program, stage) ? stage.shape : termsOf(stage),
  );
  const fetched = needsOf([...onHost, ...map.shape, ...sizes, ...hostRulesIn(all)]);
  const shapes = maskShapes(program);
  const stages = program.stages.map((stage): DeviceCheck | DeviceMask => {
    if (stage.kind === "mask") {
      const { id, shape } = stage;
      return {
        kind: "mask",
        id,
        shape,
        shader: maskShader(shapes, stage),
        isDownloaded: fetched.masks.includes(id),
      };
    }
    if (!canDefer(program, stage)) return stage;
    const { slots, masks } = needsOf([stage.fails]);
    return { ...stage, slots, onDevice: masks.some((id) => !fetched.masks.includes(id)) };
  });
  return { source, downloads: fetched.slots, stages, dtype: map.dtype, shape: map.shape };
}
