import js from "@eslint/js";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";

const PRODUCT = ["grammar", "runtime", "src"];
const SOURCE = [...PRODUCT, "bench", "playground", "scripts"];

const COMPILER = ["runtime", "src/parser", "src/ir", "src/lower", "src/passes", "src/codegen"];

/** The front doors. Each may import the compiler, the engine and the doors before it, so there is no cycle among them. */
const DOORS = ["print", "api", "workspace", "tf", "inspect", "io", "interop", "aot", "cli"].map(
  (name) => `src/${name}`,
);

/** What each stage may import besides itself. */
const STAGES = [
  { folder: "grammar", imports: [], packages: "chevrotain" },
  { folder: "runtime", imports: [] },
  { folder: "src/parser", imports: ["grammar", "runtime"] },
  { folder: "src/ir", imports: ["runtime"] },
  { folder: "src/lower", imports: ["runtime", "src/ir", "src/parser/ast.ts"], typesOnly: "parser" },
  { folder: "src/passes", imports: ["runtime", "src/ir"] },
  { folder: "src/codegen", imports: ["runtime", "src/ir"] },
  { folder: "src/engine", imports: COMPILER },
  ...DOORS.map((folder, k) => ({ folder, imports: [...COMPILER, "src/engine", ...DOORS.slice(0, k), "package.json"] })),
];

/** The part of the product that runs only on Node. All else has to load in any JavaScript host. */
const NODE_SIDE = ["src/cli/**", "src/io/node.ts", "src/io/node/**", "src/aot/plugin.ts", "src/aot/plugin/**"];

const under = (folders) => folders.map((folder) => `${folder}/**/*.ts`);

function confine(folder, allowed) {
  const zone = {
    target: folder,
    from: ".",
    except: [folder, ...allowed, "node_modules"],
    message: `${folder} may import only: ${[folder, ...allowed].join(", ")}.`,
  };
  return { "import-x/no-restricted-paths": ["error", { basePath: import.meta.dirname, zones: [zone] }] };
}

function stage({ folder, imports, packages, typesOnly }) {
  const patterns = [
    packages
      ? { regex: `^(?!\\.|${packages}$)`, message: `The only package for ${folder} is ${packages}.` }
      : { regex: "^chevrotain", message: "Chevrotain stays in grammar." },
  ];
  if (typesOnly) {
    const message = `${folder} may import only types from ${typesOnly}.`;
    patterns.push({ regex: `\\.\\./(src/)?${typesOnly}/`, allowTypeImports: true, message });
  }
  return {
    files: under([folder]),
    rules: { ...confine(folder, imports), "@typescript-eslint/no-restricted-imports": ["error", { patterns }] },
  };
}

export default defineConfig(
  globalIgnores([".bundles", "dist", "playground/dist", "coverage", "spec/aot/fixtures"]),
  js.configs.recommended,
  ts.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    linterOptions: { reportUnusedDisableDirectives: "error" },
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts", ".js"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts"] },
      "import-x/resolver-next": [createNodeResolver({ extensionAlias: { ".js": [".ts", ".js"] } })],
    },
  },
  {
    files: under(SOURCE),
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": "error",
      "@typescript-eslint/no-import-type-side-effects": "error",
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
    },
  },
  {
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/no-unused-expressions": ["error", { allowTaggedTemplates: true }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  { files: under(PRODUCT), ignores: NODE_SIDE, rules: { "import-x/no-nodejs-modules": "error" } },
  { files: under(["src"]), rules: confine("src", ["grammar", "runtime", "package.json"]) },
  STAGES.map(stage),
);
