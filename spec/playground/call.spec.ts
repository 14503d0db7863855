import { describe, expect, it } from "vitest";
import { callText } from "../../playground/worker/call.js";
import { nd, tensor } from "../../src/api/index.js";

const call = (source, names, settings = {}) => callText({ source, bounds: "raise", device: "CPU", ...settings }, names);

/** Runs the call as strict code, as a module would. */
const pasted = (code, variables) =>
  new Function(...Object.keys(variables), `"use strict"; return ${code};`)(...Object.values(variables));

describe("the call that is copied", () => {
  const variables = { nd, a: tensor([5, 6, 7]), i: [2, 9], new_: 1, new__: 2, nd_: 3 };

  it.each([
    ["a[1:]", ["a"], {}, "a.idx`[1:]`", [6, 7]],
    ["[::2]", ["a"], {}, "a.idx`[::2]`", [5, 7]],
    ["a[a > 5]", ["a"], {}, "a.idx`a[a > 5]`", [6, 7]],
    ["a.vindex[[1]]", ["a"], {}, "a.idx`a.vindex[[1]]`", [6]],
    ["a[i[:1]]", ["a", "i"], {}, 'a.idx("[i[:1]]", { i })', [7]],
    ["a[i]", ["a", "i"], { bounds: "wrap" }, 'a.idx("[i]", { i }, { bounds: "wrap" })', [7, 5]],
    ["a[[9]]", ["a"], { bounds: "clip" }, 'a.idx("[[9]]", {}, { bounds: "clip" })', [7]],
    ["np.ones(1)", [], {}, "nd`np.ones(1)`", [1]],
    ["b = a + 1\nb[1:]", ["a"], {}, "nd(`b = a + 1\nb[1:]`, { a })", [7, 8]],
    [
      "a[new_:new] * nd",
      ["a", "new_", "new", "nd"],
      {},
      'nd("a[new_:new] * nd", { a, new_, new: new__, nd: nd_ })',
      [18],
    ],
  ])("runs %j as it is pasted", (source, names, settings, code, values) => {
    expect(call(source, names, settings)).toBe(code);
    expect(pasted(code, variables).toArray()).toEqual(values);
  });

  it("waits for a device", () => {
    const calls = ["a[1:]", "a + 1"].map((source) => call(source, ["a"], { device: "WebGPU" }));
    expect(calls).toEqual(["await a.idx`[1:]`", 'await gpu.nd("a + 1", { a })']);
  });

  it.each(["1 # `${x}` \\u \"'\\", "1 + \\\n  2 # `${x}` \\${y} \"'", "b = 1\r\nb"])(
    "keeps the text of %j",
    (source) => {
      const spy = (text) => (typeof text === "string" ? text : text.join("hole"));
      for (const names of [[], ["a"]]) expect(pasted(call(source, names), { nd: spy, a: 0 })).toBe(source);
    },
  );
});
