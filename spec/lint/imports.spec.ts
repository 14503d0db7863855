import { ESLint } from "eslint";
import { copyFileSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import ts from "typescript-eslint";
import { afterAll, beforeAll, expect, it } from "vitest";

const PATHS = "import-x/no-restricted-paths";
const IMPORTS = "@typescript-eslint/no-restricted-imports";
const NODE = "import-x/no-nodejs-modules";

const value = (from) => `import { x } from "${from}";\nexport const y = x;`;
const type = (from) => `import type { X } from "${from}";\nexport type Y = X;`;

const TARGETS = [
  "grammar/x",
  "runtime/x",
  "src/parser/x",
  "src/parser/ast",
  "src/ir/x",
  "src/lower/x",
  "src/io/x",
  "src/interop/x",
  "src/codegen/x",
  "src/api/x",
  "src/workspace/x",
  "spec/x",
];

const CASES = [
  ["grammar", value("chevrotain"), []],
  ["grammar", value("commander"), [IMPORTS]],
  ["grammar", value("../runtime/x.js"), [PATHS]],
  ["runtime", value("./x.js"), []],
  ["runtime", type("../grammar/x.js"), [PATHS]],
  ["runtime/stager", value("../../src/lower/x.js"), [PATHS]],
  ["runtime", `export const y = import("../src/api/x.js");`, [PATHS]],
  ["runtime", value("node:fs"), [NODE]],
  ["src/parser", value("../../grammar/x.js"), []],
  ["src/parser", value("chevrotain"), [IMPORTS]],
  ["src/parser", type("../lower/x.js"), [PATHS]],
  ["src/lower", type("../parser/ast.js"), []],
  ["src/lower", value("../parser/ast.js"), [IMPORTS]],
  ["src/lower", type("../parser/x.js"), [PATHS]],
  ["src/lower", `export * from "../codegen/x.js";`, [PATHS]],
  ["src/ir", type("../lower/x.js"), [PATHS]],
  ["src/passes", value("../ir/x.js"), []],
  ["src/passes", type("../codegen/x.js"), [PATHS]],
  ["src/engine", value("../codegen/x.js"), []],
  ["src/engine", type("../api/x.js"), [PATHS]],
  ["src/interop", value("../io/x.js"), []],
  ["src/io", type("../interop/x.js"), [PATHS]],
  ["src/codegen/js", value("../../ir/x.js"), []],
  ["src/codegen/js", type("../../lower/x.js"), [PATHS]],
  ["src/codegen/js", type("../../parser/ast.js"), [PATHS]],
  ["src/codegen/js", value("../../api/x.js"), [PATHS]],
  ["src/api", value("../lower/x.js"), []],
  ["src/api", value("../../spec/x.js"), [PATHS]],
  ["src/api", value("fs"), [NODE]],
  ["src/api", type("../workspace/x.js"), [PATHS]],
  ["src/engine", value("../workspace/x.js"), [PATHS]],
  ["runtime/stager", type("../../src/workspace/x.js"), [PATHS]],
  ["src/workspace", value("../api/x.js"), []],
  ["src/workspace", value("../codegen/x.js"), []],
  ["src/workspace", value("../io/x.js"), [PATHS]],
  ["src/workspace", value("node:worker_threads"), [NODE]],
  ["src/io", value("node:fs"), [NODE]],
  ["src/cli", value("node:fs"), []],
  ["spec", value("node:fs"), []],
];

// The project's own configuration, in a small tree of the project's shape.
const project = join(import.meta.dirname, "../..");
let tree;
let eslint;

function write(path, text) {
  mkdirSync(dirname(join(tree, path)), { recursive: true });
  writeFileSync(join(tree, path), text);
}

async function brokenRules(path) {
  const [{ messages }] = await eslint.lintFiles(path);
  return messages.map(({ ruleId, message }) => ruleId ?? message);
}

beforeAll(() => {
  tree = realpathSync(mkdtempSync(join(tmpdir(), "ndidx-lint-")));
  for (const file of ["eslint.config.js", "package.json"]) copyFileSync(join(project, file), join(tree, file));
  symlinkSync(join(project, "node_modules"), join(tree, "node_modules"), "junction");
  for (const target of TARGETS) write(`${target}.ts`, "export const x = 1;\nexport type X = 1;");
  eslint = new ESLint({ cwd: tree, overrideConfig: ts.configs.disableTypeChecked });
});

afterAll(() => rmSync(tree, { recursive: true }));

it.each(CASES)("in %s, %j breaks %j", async (folder, text, rules) => {
  write(`${folder}/case.ts`, text);
  expect(await brokenRules(`${folder}/case.ts`)).toEqual(rules);
});

it("refuses a cycle", async () => {
  write("src/api/there.ts", `import { x as z } from "./back.js";\nexport const x = z;`);
  write("src/api/back.ts", `import { x as z } from "./there.js";\nexport const x = z;`);
  expect(await brokenRules("src/api/there.ts")).toEqual(["import-x/no-cycle"]);
});
