// The reference is the engine: a program has to do the same before and after it is rewritten.
import { SourceMap } from "node:module";
import { runInThisContext } from "node:vm";
import { describe, expect, it, vi } from "vitest";
import { MAY_HAVE_TAG } from "../../../src/aot/plugin/find.js";
import * as withoutParser from "../../../src/aot/plugin/no-parser.js";
import { transform } from "../../../src/aot/plugin/transform.js";
import { arange, nd } from "../../../src/api/index.js";

function through(code, id = "/app/main.js") {
  const context = { error: vi.fn(), warn: vi.fn() };
  const result = MAY_HAVE_TAG.test(code) ? transform(context, code, id) : undefined;
  const [errors, warnings] = [context.error, context.warn].map(({ mock }) => mock.calls.flat());
  return { ...result, errors, warnings };
}

function run(code) {
  function tag(strings, ...holes) {
    const frozen = [strings, strings.raw].map(Object.isFrozen);
    return { own: this === other, strings: [...strings], raw: strings.raw, keys: Object.keys(strings), frozen, holes };
  }
  const other = { idx: tag, at: tag, oindex: (strings) => strings, nd: tag, vindex: () => ({ Made: Array }) };
  return runInThisContext(`(function (o, t, nd) {${code}\n})`)(other, arange(12).reshape([3, 4]), nd);
}

describe("a rewritten program does what it did", () => {
  it.each([
    ["an index", "return t.idx`[${1}:, ${[3, 0]}]`.toArray()"],
    ["modes and updates", "return [t.oindex`[[0, 1], [2]]`, t.vindex`[:, [1]]`, t.at`a[a > 5]`.set(0)].map(String)"],
    ["a program", "return nd`x = ${t}[1:] # a row less\n  \nx.sum(0) * ${2}`.toArray()"],
    ["another library's nd", "return o.nd`${1} + 2`"],
    ["another library's tag", "return o.idx`[${1},\\x20\r\n${'two'}]`"],
    ["a bad escape in a comment", "return o.at`[0] # \\unicode`"],
    ["comma expressions and comments in holes", "return o.at`[${(0, 1), 2 /* } */}, ${3 // `\n}]`"],
    ["templates in holes and chains", "return t.idx`[${t.idx`[0, :2]`}]`.idx`[::-1]`.toArray()"],
    ["a quoted name and a bracketed tag", "return [o['at']`[0]`, (o.at)`[1]`, o\n.at /* c */ `[2]`]"],
    ["one array a site", "const f = () => o.oindex`[0]`; return [f() === f(), f() === o.oindex`[0]`]"],
    ["new", "return new o.vindex`[0]`.Made(1, 2)"],
    ["a directive", "'use strict'; o.at`[0]`; return (function () { return this; })()"],
    ["names in use", "const Object = 1, __ndidx0 = 2; return o.at`[${Object + __ndidx0}]` // last line"],
  ])("with %s", (_name, code) => {
    const rewritten = through(code);
    expect(rewritten.code).toContain("tree");
    expect(rewritten.code.split("\nvar ")[0]).not.toMatch(/`\[/);
    expect(run(rewritten.code)).toEqual(run(code));
  });
});

it.each([
  ["a.ts", "class A { @d m(@p x: T) { return (<T>x)!.idx!`[${x as number}]`; } }"],
  ["a.tsx", "const a = <T,>(x: T) => <b c={t.at`[0]`}>t.at`[1 1]`</b>;"],
  ["a.jsx", "export default <b>{t.idx`[0]`}</b>;"],
  ["a.cjs", "#!/usr/bin/env node\nwith (t) x = 010; return t.idx`[0]`;"],
  ["a.mjs", "import a from 'a' with { type: 'json' }; await a.idx`[0]`;"],
])("reads the syntax of %s", (file, code) => {
  const { code: output, errors, warnings } = through(code, file);
  expect([...errors, ...warnings]).toEqual([]);
  expect(output.match(/function __ndidx/g)).toHaveLength(1);
  expect(output.slice(0, 20)).toBe(code.slice(0, 20));
});

it.each([
  ["strings, comments and patterns", "'t.idx`[0]`'; /t.idx`[0]`/; // t.idx`[0]`"],
  ["other tags", "t.index`[0]`; t[at]`[0]`; t.at.x`[0]`; t.at`12:30 on ${day}`; t.idx``;"],
  ["a marked line", "// ndidx-ignore: a selector\n$.at`[href^=http]`;"],
])("leaves %s alone", (_name, code) => {
  expect(through(code)).toEqual({ errors: [], warnings: [] });
});

describe("a syntax error is reported where it is written", () => {
  it.each([
    ["on one line", "f();\n  t.idx`[0, ?]`"],
    ["after holes", "t.at`a[${f(\n1)}, ${2}, ?]`"],
    ["after escapes and line ends", "t.idx`[\\x30,\\u0020\\\r\n\\t1,\r\n \\u{1D465}, ?]`"],
  ])("%s", (_name, code) => {
    const lines = code.split("\n");
    const [line, column] = [lines.length, lines.at(-1).indexOf("?")];
    const [{ loc, message }] = through(code).errors;
    expect(loc).toEqual({ file: "/app/main.js", line, column });
    expect(message).toContain(`/app/main.js:${line}:${column + 1}: `);
  });

  it("as a warning in a dependency", () => {
    expect(through("t.idx`[?]`", "/app/node_modules/a/b.js")).toMatchObject({ errors: [], warnings: [{}] });
  });
});

it("warns of a file that is no program, and leaves it to the bundler", () => {
  expect(through("t.idx`[0]` }{")).toEqual({ errors: [], warnings: [expect.stringContaining("could not be read")] });
});

it("maps holes and later code back to their places", () => {
  const { code, map } = through("t.idx`[0,\n  ${hole}]`.after();");
  const origin = (name) => new SourceMap(map).findEntry(0, code.indexOf(name));
  expect(origin("hole")).toMatchObject({ originalLine: 1, originalColumn: 4 });
  expect(origin("after")).toMatchObject({ originalLine: 1, originalColumn: 12 });
});

it("has its tree read in the place of the text, unless the version is unknown", () => {
  const code = through("return t.idx`[1, 0]`.item()").code.replace('["[1, 0]"]', '["[2, 0]"]');
  expect(run(code)).toBe(4);
  expect(run(code.replace(/"version":\d+/, '"version":0'))).toBe(8);
});

describe("a template of nd", () => {
  it.each([
    ['import { nd } from "ndidx";', "nd"],
    ['import { nd as run } from "ndidx";', "run<number>"],
    ['import * as all from "ndidx";', "all.nd"],
  ])("is parsed, and fails the build if it is no program, after %s", (head, tag) => {
    expect(through(`${head} ${tag}\`x = 1; x\``, "a.ts").code).toContain("statements");
    const { errors } = through(`${head}\n${tag}\`\n  x = 1\n  x +* 2\``, "a.ts");
    expect(errors.map(({ loc }) => loc.line)).toEqual([4]);
    expect(errors[0].message).toMatch(/^a\.ts:4:6: a value is missing/);
  });

  it("is what a bundle with no parser asks for in place of a string", () => {
    expect(() => withoutParser.parseScript(["a + 1"])).toThrow(/write it as a template/);
  });

  it("is left alone if it is no program and nd is another library's", () => {
    expect(through('import { nd } from "other"; nd`12:30`')).toEqual({ errors: [], warnings: [] });
  });
});
