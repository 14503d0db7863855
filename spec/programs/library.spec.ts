/** The functions that are written in the language are parsed ahead of time, and the result is committed. */
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { libraryText, TARGET } from "../../scripts/build-library.js";
import { PAGE, pageText } from "../../scripts/function-table.js";
import { nameOf, rowsByGroup } from "../../src/lower/functions/table.js";

it("has been parsed since it last changed", () => {
  expect(readFileSync(TARGET, "utf8") === libraryText(), "run npm run build").toBe(true);
});

it("defines each name once", () => {
  const names = Object.values(rowsByGroup()).flat().map(nameOf);
  expect(names.filter((name, k) => names.indexOf(name) !== k)).toEqual([]);
});

it("is listed in the manual", async () => {
  expect(readFileSync(PAGE, "utf8") === (await pageText()), "run npm run docs").toBe(true);
});
