/** The JavaScript that does what the page shows, to paste where each operand is a variable of its name. */
import { SITES } from "../../src/engine/sites.js";
import { keyOf } from "../../src/lower/uses.js";
import { isProgram } from "../../src/parser/parse.js";
import type { Question } from "../messages.js";

/** The names that a module cannot declare, and those that the call itself uses. */
const TAKEN = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function gpu if implements import in instanceof interface let nd new null package private protected public
  return static super switch this throw true try typeof var void while with yield`.split(/\s+/),
);

function variableOf(name: string, names: readonly string[]): string {
  let variable = name;
  while (TAKEN.has(variable) || (variable !== name && names.includes(variable))) variable += "_";
  return variable;
}

/** A bare carriage return in a template would be read as a line feed. */
function template(text: string): string {
  return `\`${text.replace(/[\\`]|\$\{/g, "\\$&").replaceAll("\r", "\\r")}\``;
}

function literal(text: string): string {
  return text.includes("\n") ? template(text) : JSON.stringify(text);
}

function bindingsOf(bound: readonly string[], names: readonly string[]): string {
  const entries = bound.map((name) => (TAKEN.has(name) ? `${name}: ${variableOf(name, names)}` : name));
  return entries.length > 0 ? `{ ${entries.join(", ")} }` : "{}";
}

function subscriptCall({ source, bounds }: Omit<Question, "operands" | "uploads">, names: readonly string[]): string {
  const { root, operands } = SITES.numpy.ofText(source).recipe;
  const [subject, ...bound] = names;
  const method = `${variableOf(subject, names)}.idx`;
  // The name before the brackets is needed only where the index uses it.
  const rest = source.slice(root?.span[1]);
  const text = rest.startsWith("[") && !operands.map(keyOf).includes(subject) ? rest : source;
  if (bounds !== "raise") return `${method}(${literal(text)}, ${bindingsOf(bound, names)}, { bounds: "${bounds}" })`;
  return bound.length > 0 ? `${method}(${literal(text)}, ${bindingsOf(bound, names)})` : method + template(text);
}

/** `names` are those of the operands. Of a lone subscript, the indexed one is first. */
export function callText(question: Omit<Question, "operands" | "uploads">, names: readonly string[]): string {
  const { source, device } = question;
  const isOnDevice = device === "WebGPU";
  if (!isProgram(source)) return (isOnDevice ? "await " : "") + subscriptCall(question, names);
  const callee = isOnDevice ? "await gpu.nd" : "nd";
  return names.length > 0 ? `${callee}(${literal(source)}, ${bindingsOf(names, names)})` : callee + template(source);
}
