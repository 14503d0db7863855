/** What a program takes and gives, and what is left when a statement fails. */
import { describe, expect, it } from "vitest";
import { arange, nd, tensor } from "../../src/api/index.js";
import { Variable } from "../../src/tf/variable.js";
import { expectError, underlined } from "../support/expect.js";

describe("values", () => {
  it.each([
    [2, "int64"],
    [2n, "int64"],
    [0.5, "float64"],
    [true, "bool"],
    [[[1, 2]], "int64"],
    [[1, 2.5], "float64"],
    [[true], "bool"],
    [Float32Array.of(1), "float32"],
  ])("%s comes in as %s", (x, dtype) => {
    expect(nd("np.asarray(x).dtype", { x })).toBe(dtype);
  });

  it.each([
    ["2 ** 53 - 1, 2 ** 53 + 1, 1 / 2, 1 < 2, 2j", [2 ** 53 - 1, 2n ** 53n + 1n, 0.5, true, { re: 0, im: 2 }]],
    ["{'a': [None], 'b': np.int8}", { a: [null], b: "int8" }],
    ["np.int8(3)", tensor(3, { dtype: "int8" })],
    ["x = 1", undefined],
    ["return 1; 2", 1],
  ])("%s goes out as %o", (source, expected) => {
    expect(nd(source)).toEqual(expected);
  });

  it("writes through to a tensor, a variable and a typed array, but not to a name", () => {
    const bindings = { t: tensor([1, 2]), v: new Variable([1, 2]), f: Float32Array.of(1, 2), k: 1 };
    nd("t += 1; v[0] = 5; f[::-1] = f; k += 1; t = 0", bindings);
    const { t, v, f, k } = bindings;
    expect([t.toArray(), nd`${v}`.toArray(), [...f], k]).toEqual([[2, 3], [5, 2], [2, 1], 1]); // prettier-ignore
  });

  it.each([
    ["l = a.tolist(); k = l; k += [3]; l", [1, 2, 3]],
    ["l = a.tolist(); j = l; k, n = j, 0; k[0] = 7; l", [7, 2]],
    ["k = l = a.tolist(); k[0] = 7; l", [7, 2]],
    ["l = a.tolist(); k = l + []; k[0] = 7; l", [1, 2]],
  ])("changes a list under all its names in %s", (source, expected) => {
    expect(nd(source, { a: [1, 2] })).toEqual(expected);
  });

  it("sees its own writes to nested arrays and lists in a bound object, and leaves the object as it was", () => {
    const cfg = { box: { size: [1, 2] }, names: ["a", "b"] };
    const source = "cfg.box.size[0] = 5; cfg['names'][1] = 'c'; cfg.box.size.tolist(), cfg.names";
    for (let call = 0; call < 2; call++) expect(nd(source, { cfg })).toEqual([[5, 2], ["a", "c"]]); // prettier-ignore
    expect(cfg).toEqual({ box: { size: [1, 2] }, names: ["a", "b"] });
  });

  it("lets a binding hide a built-in name", () => {
    expect(nd("min + range + math", { min: 1, range: 2, math: 3 })).toBe(6);
  });

  it("takes back a slice and a tuple, in a program and in a subscript", () => {
    const [x, index] = [arange(6).reshape([2, 3]), nd`(slice(None),) * 1 + (slice(1, None),)`];
    const expected = [[1, 2], [4, 5]]; // prettier-ignore
    expect([nd`${x}[${index}]`.toArray(), x.idx`[${index}]`.toArray()]).toEqual([expected, expected]);
  });

  it("follows each call's branch, axis and properties", () => {
    const run = (cfg) => nd("x.sum(cfg.axis) if cfg['sums'] else x[0]", { x: [[1, 2]], cfg }).toArray();
    const cfgs = [{ axis: 0, sums: true }, { axis: 1, sums: true }, { sums: false }, { axis: -1, sums: true }];
    expect(cfgs.map(run)).toEqual([[1n, 2n], [3n], [1n, 2n], [3n]]);
  });
});

describe("a statement that fails", () => {
  it.each([
    ["a[[0, 9]] = 5", "out-of-bounds"],
    ["a[:] = a[[0, 1, 9]]", "out-of-bounds"],
    ["a[:] = a[:2]", "broadcast"],
    ["a[0], a[9] = 5, 5", "out-of-bounds"],
    ["a[:2] = a[:] = a[:2] + 5", "broadcast"],
    ["a[0], a[1] = 5, 5, 5", "value"],
    ["a[:] = 2 ** (2 - a)", "value"],
    ["a /= 2", "value"],
    ["np.add.at(a, [0, 9], 5)", "out-of-bounds"],
    ["a[:] = o < 5", "value"],
  ])("leaves nothing of %s, and keeps the statements before it", (line, code) => {
    for (let call = 0; call < 2; call++) {
      const [a, o] = [tensor([1n, 2n, 3n]), tensor([1, 2, Symbol()], { dtype: "object" })];
      expectError(() => nd(`a[1] = 0\n${line}\na[2] = 0`, { a, o }), code);
      expect(a.toArray()).toEqual([1n, 0n, 3n]);
    }
  });

  it.each([
    ["a +", "syntax"],
    ["b", "unknown-name"],
    ["np.summ(a)", "unknown-name"],
    ["a.summ()", "unknown-name"],
    ["a.sum(axes=0)", "syntax"],
    ["1 if True else np.summ(a)", "unknown-name"],
  ])("runs nothing if a later line is %s", (line, code) => {
    const a = tensor([1]);
    expectError(() => nd(`a[0] = 0\n${line}`, { a }), code);
    expect(a.toArray()).toEqual([1]);
  });

  it("has its line and a caret in the message", () => {
    const error = expectError(() => nd("\n  b = a * 2\n  c = 1 + b[7]\n", { a: [1] }), "out-of-bounds");
    expect([error.message.split(":")[0], underlined(error)]).toEqual(["line 3", "7"]);
  });
});

it.each(["1 / np.float64(n * k)", "1 / np.float64(int(z[0]) // k)"])(
  "an integer has no −0 to put into %s",
  (source) => {
    expect(nd(source, { n: 0, k: -3, z: new BigInt64Array(1) }).item()).toBe(Infinity);
  },
);
