/** Checks and masks that may read the source. Such a mask is evaluated box by box, and only its bits are held. */
import { allocateZeros } from "../../../runtime/allocate.js";
import { runCheck } from "../../../runtime/evaluate/checks.js";
import { forEachTile } from "../../../runtime/evaluate/columns.js";
import { denseStrides, sizeOf } from "../../../runtime/layout.js";
import { maskOf } from "../../../runtime/loops/mask.js";
import type { Mask } from "../../../runtime/loops/types.js";
import { bindMask, evaluateMask } from "../../codegen/ready/stages.js";
import { constant } from "../../lower/build.js";
import type { Check, MaskStage, Stage } from "../../lower/program.js";
import type { Term } from "../../lower/term.js";
import { positionIn } from "./gather.js";
import type { Loads } from "./loads.js";

/** A box is as many whole blocks as fit in this many elements, and at least one. */
const BOX_ELEMENTS = 2 ** 22;

function boxOf(loads: Loads, shape: readonly number[], condition: Term): number[] {
  const { blockShape } = loads.fetcher.source;
  const box = shape.map(() => 1);
  for (const place of loads.placesIn([condition])) {
    place.forEach(({ axes }, k) => {
      if (axes.length === 1) box[axes[0]] = Math.min(shape[axes[0]], Math.max(box[axes[0]], blockShape[k]));
    });
  }
  for (let axis = shape.length - 1; axis >= 0; axis--) {
    box[axis] = Math.min(shape[axis], box[axis] * Math.max(1, Math.floor(BOX_ELEMENTS / sizeOf(box))));
  }
  return box;
}

async function maskInBoxes(loads: Loads, shape: number[], condition: Term): Promise<Mask> {
  const bits = allocateZeros("int32", Math.ceil(sizeOf(shape) / 32));
  if (bits.length === 0) return maskOf(shape, bits);
  const box = boxOf(loads, shape, condition);
  const counts = shape.map((size, axis) => Math.ceil(size / box[axis]));
  const [strides, weights] = [denseStrides(shape), denseStrides(counts)];
  for (let k = 0; k < sizeOf(counts); k++) {
    const origin = box.map((size, axis) => (Math.floor(k / weights[axis]) % counts[axis]) * size);
    const own = box.map((size, axis) => Math.min(size, shape[axis] - origin[axis]));
    const start = origin.reduce((sum, at, axis) => sum + at * strides[axis], 0);
    await loads.briefly(async () => {
      const roots = [...(await loads.resolve([condition], own, origin)), positionIn(own, strides)];
      forEachTile(loads.scalars, own, roots, ([flags, positions], count) => {
        for (let i = 0; i < count; i++) {
          const at = start + (positions[i] as number);
          bits[at >>> 5] |= (flags[i] as number) << at;
        }
      });
    });
  }
  return maskOf(shape, bits);
}

async function runMask(loads: Loads, stage: MaskStage): Promise<void> {
  const { scalars } = loads;
  const readsSource = loads.placesIn([stage.condition, ...stage.shape]).length > 0;
  const mask = readsSource
    ? await maskInBoxes(loads, await loads.sizes(stage.shape), stage.condition)
    : evaluateMask(scalars, stage);
  bindMask(scalars, stage.id, mask);
}

async function check(loads: Loads, source: string, stage: Check): Promise<void> {
  const { scalars } = loads;
  const terms = [stage.when, stage.fails, ...stage.shape, ...stage.details.flat()];
  if (loads.placesIn(terms).length === 0) return runCheck(source, stage, scalars);
  const [when] = await loads.resolve([stage.when], []);
  if (!scalars.known(when)) return;
  const shape = await loads.sizes(stage.shape);
  const [fails, ...rest] = await loads.resolve([stage.fails, ...stage.details.flat()], shape);
  const details = stage.details.map((detail) =>
    "kind" in detail ? rest.splice(0, 1)[0] : rest.splice(0, detail.length),
  );
  const sizes = shape.map((size) => constant(size));
  runCheck(source, { ...stage, when, shape: sizes, fails, details, range: undefined }, scalars);
}

export async function runPagedStages(loads: Loads, source: string, stages: readonly Stage[]): Promise<void> {
  for (const stage of stages) await (stage.kind === "mask" ? runMask(loads, stage) : check(loads, source, stage));
}
