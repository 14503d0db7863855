import { describe, expect, it } from "vitest";
import { arange, compile, tensor, zeros } from "../../src/api/index.js";
import { expectError, underlined } from "../support/expect.js";

const a = zeros([6, 5]);
const bindings = {
  idx: [0, 1, 7],
  pair: [0, 1],
  grid: [
    [0, 1],
    [-9, 2],
  ],
  mask: [true, false],
  real: tensor([1]),
};
const failure = (source, code) => expectError(() => a.idx(source, bindings), code);

describe("an error", () => {
  it("reads as the design shows it", () => {
    expect(String(failure("a[::2, idx]", "out-of-bounds")).split("\n")).toEqual([
      "IndexingError: index 7 is out of bounds for axis 1 with size 5",
      "  a[::2, idx]",
      "         ^^^ idx[2] is 7",
    ]);
  });

  it.each([
    ["a[0, -6]", "out-of-bounds", "-6", /index -6 .* axis 1 with size 5/],
    ["a[None, ..., 5]", "out-of-bounds", "5", /axis 1 with size 5/],
    ["a[grid]", "out-of-bounds", "grid", /grid\[1, 0\] is -9/],
    ["a[idx * 2]", "out-of-bounds", "idx * 2", /index 14 .* axis 0 with size 6/],
    ["a[::2][:, 0][3]", "out-of-bounds", "3", /axis 0 with size 3/],
    ["a[pair[idx]]", "out-of-bounds", "idx", /index 7 .* size 2/],
    ["a[[9007199254740993]]", "out-of-bounds", "[9007199254740993]", /index 9007199254740993 /],
    ["a[0, 1, 2]", "too-many-indices", /2$/, /\b2\b.*\b3\b|\b3\b.*\b2\b/],
    ["a[..., 0, Ellipsis]", "multiple-ellipses", "Ellipsis", /ellipsis|\.\.\./i],
    ["a[1, 2:3:0]", "zero-step", /0$/, /step/],
    ["a[:, mask]", "mask-shape", "mask", /\b5\b.*\b2\b|\b2\b.*\b5\b/],
    ["a[pair, [0, 1, 2]]", "broadcast", /pair|\[0, 1, 2\]/, /\b2\b.*\b3\b/],
    ["a[0, missing]", "unknown-name", "missing", /missing/],
    ["a[real]", "index-type", "real", /\{ dtype: "int32" \}/],
    ["a[:, :pair]", "index-type", /pair$/, /arange/],
    ["a[0, 1.5]", "index-type", "1.5", /1\.5/],
    ["a[0 1]", "syntax", "1", /./],
    ["a[\n  0,\n  77,\n]", "out-of-bounds", "77", /index 77/],
  ])("in %j is %s, under %s", (source, code, place, words) => {
    const error = failure(source, code);
    expect(underlined(error)).toMatch(
      typeof place === "string" ? new RegExp(`^${place.replace(/\W/g, "\\$&")}$`) : place,
    );
    expect(error.message).toMatch(words);
  });

  it("shows a hole as ${…}", () => {
    const error = expectError(() => a.idx`[${1}:, ${[0, 7]}]`, "out-of-bounds");
    expect(error.message).toContain("[${…}:, ${…}]");
    expect(underlined(error)).toBe("${…}");
    expect(expectError(() => a.idx`[${1} ${2}]`, "syntax").message).toContain("[${…} ${…}]");
  });
});

describe("a hole or a binding", () => {
  it.each([
    [undefined],
    ["0"],
    ["::-1"],
    [{}],
    [() => 0],
    [Symbol("s")],
    [["0"]],
    [[0, undefined]],
    [[0, null]],
    [[[0], [0, 1]]],
    [new Array(2)],
  ])("that holds %o is refused", (hole) => void expectError(() => a.idx`[${hole}]`, ["index-type", "value"]));

  it("that holds itself is refused", () => {
    const loop = [];
    loop.push(loop);
    expectError(() => a.idx`[${loop}]`, ["limit", "value"]);
  });

  it.each(["constructor", "toString", "__proto__", "globalThis"])("is not inherited, as %s would be", (name) => {
    failure(`a[${name}]`, "unknown-name");
  });

  it.each(["source", "out", "i0", "offset", "this", "Math", "len"])("may be called %s", (name) => {
    expect(
      arange(4)
        .idx(`[${name} + 1]`, { [name]: [2, 0] })
        .toArray(),
    ).toEqual([3, 1]);
  });
});

describe("a source", () => {
  it.each(["", "a", "[]", "[,]", "[0", "[0]]", "[1:2:3:4]", "['x']", "[0]; 1", "[01]", "[(1:2)]"])(
    "%j is a syntax error",
    (source) => {
      failure(source, "syntax");
    },
  );

  it.each([[undefined], [3], [null], [["[0]"]]])("that is %o and no string is refused", (source) => {
    expectError(() => a.idx(source), ["value", "syntax"]);
    expectError(() => compile(source), ["value", "syntax"]);
  });
});

describe("a limit", () => {
  const wide = (axis) => zeros([2 ** 14], "int8").reshape([1, 1, 1].with(axis, -1));

  it.each([
    ["the text's length", () => a.idx(`[0${" ".repeat(2 ** 20)}]`)],
    ["nested brackets", () => a.idx(`[${"(".repeat(65)}0${")".repeat(65)}]`)],
    ["operators in a row", () => a.idx(`[0${" + 0".repeat(1001)}]`)],
    ["subscripts in a row", () => a.idx("[:]".repeat(1001))],
    ["the rank", () => a.idx(`[${"None, ".repeat(63)}]`)],
    ["the result's size", () => zeros([1, 1, 1]).idx`[${wide(0)}, ${wide(1)}, ${wide(2)}]`],
    ["a temporary's size", () => a.idx`[arange(10_000_000_000_000) % 2]`],
  ])("holds for %s", (_, read) => {
    expectError(read, "limit");
  });

  it("is not met just below", () => {
    const t = arange(3);
    expect(t.idx(`[${"None, ".repeat(63)}[2]]`).shape).toHaveLength(64);
    expect(t.idx(`[${"(".repeat(62)}1${")".repeat(62)}]`).item()).toBe(1);
    expect(t.idx(`a[a${" + 1 - 1".repeat(499)}]`).toArray()).toEqual([0, 1, 2]);
    expect(t.idx("[::-1]".repeat(999)).toArray()).toEqual([2, 1, 0]);
    expect(t.idx("[[1, 2, 0]]".repeat(997)).toArray()).toEqual([1, 2, 0]);
    expect(t.idx(`[[${"2, ".repeat(20_000)}]]`).shape).toEqual([20_000]);
  });
});
