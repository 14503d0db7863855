// Each recipe's file runs by itself, and agrees with its Python and with the page that shows both.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { project } from "../support/project.js";

const root = join(import.meta.dirname, "../..");
const read = (path: string) => readFileSync(join(root, path), "utf8");

const PRINTS = {
  detections: /scores: tensor\(\[0\.9, 0\.7\].*classes: tensor\(\[0, 1\]\)/s,
  frames: /^frames: float32 \[ 11, 400 \]\ndecibels: tensor\(\[-15\.2, -17\.6,/,
  image: /^input: float32 \[ 1, 3, 8, 8 \]\n.*\[ +0, 200, +0, 255\]/s,
  normals: /^tensor\(\[\[ 0\.57735\d*, +0\.57735\d*, +0\.57735\d*\],/,
  sampling: /^tokens: 7( [1-4]?\d){12}\n$/,
  simulation: /^(?=.*#)([ .:o#]{64}\n){32}$/s,
};

it("knows every recipe", () => {
  const files = readdirSync(join(root, "examples/python")).filter((file) => file.endsWith(".py"));
  expect(files.sort()).toEqual(Object.keys(PRINTS).map((name) => `${name}.py`));
});

describe.each(Object.entries(PRINTS))("%s", (name, printed) => {
  const [script, python] = [read(`examples/${name}.mjs`), read(`examples/python/${name}.py`)];
  const functions = script.slice(script.indexOf("/**"), script.indexOf("\nif (globalThis.process"));

  it("runs alone in another project", () => {
    const options = { cwd: project({ "main.mjs": script }), encoding: "utf8", env: { NO_COLOR: "1" } } as const;
    expect(execFileSync(process.execPath, ["main.mjs"], options)).toMatch(printed);
  });

  it("has whole functions of the Python as its programs", () => {
    const programs = [...functions.matchAll(/`\n(.*?\n) *`/gs)].map(([, program]) => program);
    expect(programs).not.toEqual([]);
    for (const program of programs) expect(`${python}\n\n`).toContain(`):\n${program}\n\n`);
  });

  it("is on the page as it is in the files", () => {
    const blocks = ["```python\n", python.slice(python.indexOf("def ")), "```\n\n```js\n", functions, "```\n"];
    expect(read("docs/recipes.md")).toContain(blocks.join(""));
  });
});
