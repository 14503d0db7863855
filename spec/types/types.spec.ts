import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";
import { project } from "../support/project.js";

const dist = join(import.meta.dirname, "../../dist");

it("a strict consumer gets exact types, and errors for bad holes", () => {
  const folder = project({ "consumer.mts": readFileSync(join(import.meta.dirname, "consumer.ts"), "utf8") });
  const options = { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, types: [] };
  const program = ts.createProgram([join(folder, "consumer.mts")], options);
  const consumer = program.getSourceFile(join(folder, "consumer.mts"));
  const problems = [...program.getSyntacticDiagnostics(consumer), ...program.getSemanticDiagnostics(consumer)];
  expect(ts.formatDiagnostics(problems, ts.createCompilerHost(options))).toBe("");
});

it("no declaration has `any` in it", () => {
  const files = readdirSync(dist).filter((name) => name.endsWith(".d.ts"));
  const found = [];
  for (const name of files) {
    const file = ts.createSourceFile(name, readFileSync(join(dist, name), "utf8"), ts.ScriptTarget.Latest, true);
    const look = (node) => {
      if (node.kind === ts.SyntaxKind.AnyKeyword) found.push(`${name}: ${node.parent.getText()}`);
      node.forEachChild(look);
    };
    look(file);
  }
  expect(files).toContain("index.d.ts");
  expect(found).toEqual([]);
});

it("an editor and a debugger show the classes by their own names", async () => {
  const folder = project({
    "main.mts": 'import { Tensor } from "ndidx"; export declare const t: Tensor;',
  });
  const program = ts.createProgram([join(folder, "main.mts")], {
    module: ts.ModuleKind.NodeNext,
    types: [],
    noLib: true,
  });
  const [declaration] = program.getSourceFile(join(folder, "main.mts")).statements[1].declarationList.declarations;
  const checker = program.getTypeChecker();
  expect(checker.typeToString(checker.getTypeAtLocation(declaration))).toBe("Tensor<DType>");
  for (const entry of ["index.js", "tf.js", "webgpu.js", "runtime.js"]) {
    const classes = Object.entries(await import(join(dist, entry))).filter(([name]) => /^[A-Z]/.test(name));
    expect(classes.map(([, value]) => value.name)).toEqual(classes.map(([name]) => name));
  }
});
