/** ndidx as most people call it: through templates. */
import type { Tensor } from "../../src/api/index.js";
import type { Driver } from "../sides/runner.js";

export const ndidx: Driver = ({ ndidx: call }, operands) => ({
  run: (): Tensor => call(operands),
  read: (result: Tensor): Tensor => result,
});
