// What the built package adds to an app, and that the parser is still the same after the build has made it smaller.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import fc from "fast-check";
import { expect, it } from "vitest";
import * as built from "../../dist/ndidx-parser.js";
import * as source from "../../src/parser/parse.js";

const project = join(import.meta.dirname, "../..");

const ONLY_IDX = 'import { tensor } from "ndidx"; console.log(tensor(globalThis.x).idx`[1:, ${globalThis.i}]`);';

async function bundleOf(contents, minify) {
  const stdin = { contents, resolveDir: project };
  return (await build({ stdin, minify, bundle: true, write: false, format: "esm" })).outputFiles[0].text;
}

/** The text of a file of `dist/`, and of all that it imports. */
function loadedBy(name, seen = new Set()) {
  if (seen.has(name)) return "";
  seen.add(name);
  const text = readFileSync(join(project, "dist", name), "utf8");
  return text + [...text.matchAll(/from ?"\.\/(.+?)"/g)].map(([, next]) => loadedBy(next, seen)).join("");
}

it("adds at most 135 KB, gzipped, to an app that only indexes", async () => {
  expect(gzipSync(await bundleOf(ONLY_IDX, true)).length).toBeLessThanOrEqual(135_000);
});

it.each([
  ["webgpu.js", ["splitReductions", "narrowDoubles", "findRows", "workgroup", "createBuffer"]],
  ["workspace.js", ["Atomics", "SharedArrayBuffer", "new Worker"]],
])("neither loads nor bundles the code of %s with `ndidx`", async (entry, marks) => {
  const marksIn = (text) => marks.filter((mark) => text.includes(mark));
  expect(marksIn(loadedBy(entry))).toEqual(marks);
  expect(marksIn(loadedBy("index.js"))).toEqual([]);
  expect(marksIn(await bundleOf(ONLY_IDX, false))).toEqual([]);
});

it("has a parser that gives the trees and errors of the one with the whole of Chevrotain", () => {
  const words = "a b 1 2.5 ... None 's' , , : : . = += + - * ~ < ** ; \n return if else not [ ] ( ) { } ?".split(" ");
  const { text } = fc.letrec((tie) => ({
    text: fc.array(tie("part"), { maxLength: 5 }).map((parts) => parts.join(" ")),
    part: fc.oneof(
      { maxDepth: 3 },
      { weight: 3, arbitrary: fc.constantFrom(...words) },
      { weight: 2, arbitrary: fc.constantFrom("a", "a, 1", "a + 1", "1:", "k=1", "a.T") },
      tie("text").map((inner) => `a[${inner}]`),
      tie("text").map((inner) => `f(${inner})`),
    ),
  }));
  const outcomes = (parser, sample) =>
    [() => parser.parse(`a[${sample}]`), () => parser.parseScript([sample])].map((parse) => {
      try {
        return parse();
      } catch (error) {
        return `${error.name}: ${error.message}`;
      }
    });
  const samples = fc.sample(text, { numRuns: 2000, seed: 1 });
  const expected = samples.map((sample) => outcomes(source, sample));
  expect(samples.map((sample) => outcomes(built, sample))).toEqual(expected);
  const errors = expected.flat().filter((outcome) => typeof outcome === "string");
  expect(Math.min(errors.length, 2 * samples.length - errors.length), "trees and errors").toBeGreaterThan(300);
});
