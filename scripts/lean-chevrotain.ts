/**
 * A plugin of the build that leaves out what Chevrotain never runs for `grammar/`: one token of lookahead, actions in
 * the rules, no recovery, and errors that are worded from their token alone. A spec checks the grammar with the whole of
 * Chevrotain, and another holds the built parser against that one.
 */
import { resolve } from "node:path";
import type { Rolldown } from "tsdown";
import ts from "typescript";

/** A class with only these methods, which do nothing. */
function idle(name: string, ...methods: string[]): string {
  return `export class ${name} { ${methods.map((method) => `${method}() {}`).join(" ")} }`;
}

/** Names that are imported, but never used. */
function absent(...names: string[]): string {
  return `export let ${names.join(", ")};`;
}

/** Whole modules, by their paths in Chevrotain. */
const STAND_INS: Readonly<Record<string, string>> = {
  // `grammar/tokens.ts` scans by itself.
  "scan/lexer_public.js": `export const Lexer = { NA: /NOT_APPLICABLE/ }; ${absent("LexerDefinitionErrorType")}`,
  "parse/errors_public.js": `
    const silent = () => "";
    export const defaultParserErrorProvider = {
      buildMismatchTokenMessage: silent,
      buildNotAllInputParsedMessage: silent,
      buildNoViableAltMessage: silent,
      buildEarlyExitMessage: silent,
    };
    ${absent("defaultGrammarResolverErrorProvider", "defaultGrammarValidatorErrorProvider")}`,
  "parse/grammar/checks.js": absent(
    ...["validateGrammar", "validateLookahead", "validateRuleIsOverridden", "validateNoLeftRecursion"],
    ...["validateAmbiguousAlternationAlternatives", "validateEmptyOrAlternative", "validateSomeNonEmptyLookaheadPath"],
  ),
  // A chain of prototypes is quicker to make than a copy of each method.
  "parse/parser/utils/apply_mixins.js": `
    export function applyMixins(derived, bases) {
      [...bases, derived].reduce((parent, child) => (Object.setPrototypeOf(child.prototype, parent.prototype), child));
    }`,
  "parse/parser/traits/context_assist.js": idle("ContentAssist", "initContentAssist"),
  "parse/parser/traits/perf_tracer.js":
    "export class PerformanceTracer { initPerformanceTracer() {} TRACE_INIT(name, work) { return work(); } }",
  "parse/parser/traits/recoverable.js":
    idle("Recoverable", "initRecoverable", "attemptInRepetitionRecovery", "getHumanReadableRuleStack") +
    absent("IN_RULE_RECOVERY_EXCEPTION"),
  "parse/parser/traits/tree_builder.js": idle(
    ...["TreeBuilder", "initTreeBuilder", "cstInvocationStateUpdate", "cstFinallyStateUpdate"],
    ...["cstPostTerminal", "cstPostNonTerminal"],
  ),
};

/** Methods that nothing calls. The rules have no separators, no backtracking, and no suffix above 4. */
const UNCALLED = [
  /^(?:CONSUME|SUBRULE|OPTION|OR|MANY|AT_LEAST_ONE)[5-9]$/,
  /_SEP\d?$|SepFirstInternal|SepSecondInternal|^walk\w+Sep$/,
  /^(?:BACKTRACK|ACTION|OVERRIDE_RULE|SKIP_TOKEN)(?:_RECORD)?$|RecogState$|^importLexerState$/,
  /^validate|^getSerializedGastProductions$/,
];

/** Classes and functions that are named, but never run. Only recovery walks on from a repetition. */
const UNRUN = [/^(?:Abstract)?Next\w+Walker$/, /^assertMethodIdxIsValid$/];

/** The conditions of `if` statements that always come out the same, by how they start. */
const DECIDED: readonly (readonly [start: string, holds: boolean])[] = [
  // The options.
  ["this.outputCst", false],
  ["this.recoveryEnabled", false],
  ["reSyncEnabled", false],
  ["isEmpty(resolverErrors) && this.skipValidations === false", false],
  ["isArray(tokenVocabulary)", true],
  ["areAllOneTokenLookahead && !dynamicTokensEnabled", true],
  ["hasPredicates", false],
  ["prod instanceof RepetitionWithSeparator", false],
  ["prod instanceof RepetitionMandatoryWithSeparator", false],
  // Mistakes in a grammar.
  ["isEmpty(tokenVocabulary)", false],
  ["typeof tokenVocabulary[0].startOffset", false],
  ['has(config, "ignoredIssues")', false],
  ['has(config, "serializedGrammar")', false],
  ["has(config, PARENT)", false],
  ["this.selfAnalysisDone", false],
  ["includes(this.definedRulesNames, name)", false],
  ["!Parser.DEFER_DEFINITION_ERRORS_HANDLING", false],
  ["originalError.KNOWN_RECORDER_ERROR", false],
  ['!ruleToCall || has(ruleToCall, "ruleName")', false],
  ["!hasShortKeyProperty(tokType)", false],
  ["!ref", false],
  // Options of the lexer.
  ...["LABEL", "GROUP", "POP_MODE", "PUSH_MODE", "LONGER_ALT", "LINE_BREAKS", "START_CHARS_HINT"].map(
    (option) => [`has(config, ${option})`, false] as const,
  ),
];

/** The text of a node without what the tables above leave out. */
function pruned(node: ts.Node): string {
  const isNamed = (patterns: readonly RegExp[], { name }: ts.NamedDeclaration): boolean =>
    patterns.some((pattern) => pattern.test(name?.getText() ?? ""));
  if (ts.isMethodDeclaration(node) && isNamed(UNCALLED, node)) return "";
  if ((ts.isClassDeclaration(node) || ts.isFunctionDeclaration(node)) && isNamed(UNRUN, node))
    return `\nexport function ${node.name?.text}() {}`;
  // The members of this enum name the mistakes in a grammar.
  if (ts.isExpressionStatement(node) && node.getText().startsWith("(function (ParserDefinitionErrorType)")) return "";
  if (ts.isIfStatement(node)) {
    const decided = DECIDED.find(([start]) => node.expression.getText().startsWith(start));
    const taken = decided?.[1] ? node.thenStatement : node.elseStatement;
    if (decided) return taken ? pruned(taken) : "{}";
  }
  const { text } = node.getSourceFile();
  let [result, at] = ["", node.pos];
  node.forEachChild((child) => {
    result += text.slice(at, child.pos) + pruned(child);
    at = child.end;
  });
  return result + text.slice(at, node.end);
}

export const leanChevrotain: Rolldown.Plugin = {
  name: "lean-chevrotain",
  resolveId: {
    filter: { id: /^lodash-es$/ },
    handler: () => resolve("scripts/lodash-stand-ins.ts"),
  },
  transform: {
    filter: { id: /node_modules[\\/]chevrotain[\\/]lib[\\/]src[\\/]/ },
    handler(code, id) {
      const path = id.replaceAll("\\", "/").replace(/.*\/lib\/src\//, "");
      return STAND_INS[path] ?? pruned(ts.createSourceFile(path, code, ts.ScriptTarget.Latest, true));
    },
  },
};
