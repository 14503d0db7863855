/** Reads an access map with ready-made loops, for hosts that forbid generated code. */
import { DTYPES } from "../../../runtime/dtypes.js";
import { Scalars } from "../../../runtime/evaluate/scalars.js";
import type { ReadKernel } from "../../../runtime/kernels.js";
import { gather } from "../../../runtime/loops/gather.js";
import { fillOf, resultStorage } from "../../../runtime/output.js";
import type { Strided } from "../../../runtime/strided.js";
import type { Program } from "../../lower/program.js";
import { bindLoops, forEachPositions } from "./nest.js";
import { runStages } from "./stages.js";

/** Results are instances of `Result`. */
export function readyRead(program: Program, Result: typeof Strided): ReadKernel {
  const { map } = program;
  const { dtype, inside, gives } = map;
  const { lanes } = DTYPES[dtype];
  return (source, operands, options) => {
    const scalars = new Scalars(source, operands);
    const masks = runStages(program, scalars);
    const shape = scalars.numbers(map.shape);
    if (gives === "view" && (!inside || scalars.value(inside))) {
      return new Result(source.data, dtype, shape, scalars.numbers(map.strides), scalars.number(map.offset));
    }
    const fill = inside ? fillOf(dtype, options?.fill) : [];
    const result = new Result(resultStorage(dtype, shape, options?.out, source, operands), dtype, shape);
    const loops = bindLoops(program, scalars, masks, shape);
    if (loops && gather(result.data, source, scalars.number(map.offset), loops)) return result;
    const [out, data] = [result.data as unknown[], source.data];
    forEachPositions(program, scalars, shape, (positions, count, first) => {
      if (gives === "positions") return (result.data as Float64Array).set(positions.subarray(0, count), first);
      for (let lane = 0; lane < lanes; lane++) {
        for (let i = 0; i < count; i++) {
          out[(first + i) * lanes + lane] = positions[i] < 0 ? fill[lane] : data[positions[i] * lanes + lane];
        }
      }
    });
    return result;
  };
}
