import { describe, expect, it } from "vitest";
import { parse } from "../../src/parser/parse.js";
import { printNode } from "../../src/parser/print.js";
import { errorOf, indexOf } from "./support.js";

const MIB = 2 ** 20;

describe.each([
  ["nested subscripts", 64, (n) => `${"a[".repeat(n)}0${"]".repeat(n)}`],
  ["nested lists", 64, (n) => `a${"[".repeat(n)}0${"]".repeat(n)}`],
  ["nested calls", 64, (n) => `a[${"abs(".repeat(n - 1)}0${")".repeat(n - 1)}]`],
  ["binary operators", 1000, (n) => `a[1${" + 1".repeat(n)}]`],
  ["unary operators", 1000, (n) => `a[${"-".repeat(n)}1]`],
  ["subscripts", 1000, (n) => `a${"[0]".repeat(n)}`],
  ["attributes", 1000, (n) => `a[a${".shape".repeat(n)}]`],
  ["operators on both sides of a bracket", 1000, (n) => `a[abs(${"-".repeat(500)}1)${" + 1".repeat(n - 500)}]`],
])("%s", (_name, limit, make) => {
  it(`may number ${limit}, and can then be walked by recursion`, () => {
    expect(printNode(parse(make(limit)).root)).toBe(make(limit));
  });

  it.each([limit + 1, 100_000])("may not number %i", (n) => {
    expect(errorOf(() => parse(make(n))).code).toBe("limit");
  });
});

it.each([
  ["spaces", `a[0${" ".repeat(MIB - 4)}]`],
  ["one name", `a[${"i".repeat(MIB - 3)}]`],
  ["one number", `a[${"1".repeat(MIB - 5)}.5]`],
  ["two-byte letters", `a[i${"é".repeat(MIB / 2 - 2)}]`],
])("takes 1 MiB of %s, and no byte more", (_name, source) => {
  expect(parse(source).root.kind).toBe("subscript");
  expect(errorOf(() => parse(`${source} `)).code).toBe("limit");
});

it("takes a long flat list, whose operators are not in a row", () => {
  expect(indexOf(`[${"-1, ".repeat(200_000)}]`).items).toHaveLength(200_000);
});
