/** Kernels that are built from terms, with no expression, and how to run one on each target. */
import { settings } from "../../runtime/call/settings.js";
import { ENGINE } from "../../src/engine/engine.js";
import { Site } from "../../src/engine/site.js";
import { wholeSite } from "../../src/engine/sites.js";
import { load } from "../../src/ir/build.js";
import { coordinatesOf, loopsOver } from "../../src/ir/stages.js";
import { SOURCE } from "../../src/ir/term.js";
import { giveCopy, givingProgram } from "../../src/lower/statements/read.js";
import { itemsOf } from "./expect.js";

/**
 * A site whose read gives an array of `dtype`. `describe(at, sourceShape)` gives its shape, and its element as a
 * function of the coordinates. `at(...coordinates)` loads an element of the source.
 */
export function siteOf(dtype, describe) {
  const read = (plan) => {
    const at = (...args) => load({ slot: SOURCE, cell: plan.dtype, by: "coordinates", args });
    const [shape, element] = describe(at, plan.sourceShape);
    const loops = loopsOver(shape);
    return givingProgram(plan, (slots) => giveCopy(slots, dtype, loops, [element(...coordinatesOf(loops))]));
  };
  return new Site({ ...wholeSite().recipe, read });
}

function read(site, source) {
  return source[ENGINE].run((operations) => operations.read(site, source, []));
}

function onCpu(site, source, mayEval) {
  const before = settings.eval;
  settings.eval = mayEval;
  try {
    // A site keeps its kernels, so each target gets a new one.
    return itemsOf(read(new Site(site.recipe), source));
  } finally {
    settings.eval = before;
  }
}

export const generated = (site, source) => onCpu(site, source, true);
export const interpreted = (site, source) => onCpu(site, source, false);
export const onDevice = async (site, source) => itemsOf(await (await read(site, source)).read());
