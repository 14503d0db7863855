import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { RECIPES } from "../../playground/recipes.js";

it.each(RECIPES)("offers a whole program of $file, word for word", ({ file, source }) => {
  const text = readFileSync(new URL(`../../examples/${file}`, import.meta.url), "utf8");
  expect(text).toContain(`\`\n${source.replace(/^(?=.)/gm, "    ")}\n    \``);
});
