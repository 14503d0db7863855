import { afterEach, expect, it, vi } from "vitest";
import { arange, tensor } from "../../src/api/index.js";

afterEach(() => vi.unstubAllGlobals());

/** The code of each function that is compiled while `act` runs. */
function compiledBy(act) {
  const compiled = [];
  const construct = (target, args) => (compiled.push(args.at(-1)), new target(...args));
  vi.stubGlobal("Function", new Proxy(Function, { construct }));
  act();
  return compiled;
}

it("compiles a loop over changing bounds, indices and shapes once", () => {
  arange(2).idx`[0]`;
  const compiled = compiledBy(() => {
    for (let i = 0; i < 20; i++) {
      const a = arange((i + 2) * 5).reshape([-1, 5]);
      expect(a.idx`[${i}:${i + 2}, ${tensor(Int32Array.of(i % 5))}]`.toArray()).toEqual([
        [5 * i + (i % 5)],
        [5 * i + 5 + (i % 5)],
      ]);
    }
  });
  expect(compiled).toHaveLength(1);
});

it("fuses a chain and its comparisons into one kernel with one result", () => {
  const a = arange(12).reshape([3, 4]);
  const [code, ...others] = compiledBy(() => {
    expect(a.idx("a[::-1][:, [3, 0]][(a[:, 0] > 3) & (a[:, 1] % 2 == 1)]").toArray()).toEqual([
      [7, 4],
      [3, 0],
    ]);
  });
  expect(others).toEqual([]);
  expect(code.match(/resultStorage\(/g)).toHaveLength(1);
});
