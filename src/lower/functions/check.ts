/** Refuses unknown names, functions and keywords before anything runs, also on the side of a choice that is not taken. */
import type { CallNode, Node, Statement } from "../../parser/ast.js";
import type { Context } from "../context.js";
import { childrenOf, pathOf } from "../uses.js";
import { findGlobal, unknownName } from "./names.js";
import { parameterFor } from "./signatures.js";
import { rowOf } from "./table.js";

/** `bound` are the names that have a value at the start. */
export function checkNames(context: Context, statements: readonly Statement[], bound: readonly string[]): void {
  const known = new Set(bound);

  /** The full name of a global that the node stands for, if it does. */
  const globalOf = (node: Node): string | undefined => {
    const path = pathOf(node);
    if (!path || known.has(path.split(".")[0])) return undefined;
    const parent = node.kind === "attribute" ? globalOf(node.target) : "";
    if (parent === undefined) return undefined;
    const value = findGlobal(node, path);
    if (!value)
      throw unknownName(context, node, parent && node.kind === "attribute" ? `${parent}.${node.name}` : path, [
        ...known,
      ]);
    return value.kind === "global" ? value.text : undefined;
  };
  const isDType = (node: Node): boolean => {
    const path = pathOf(node);
    return !!path && !known.has(path.split(".")[0]) && findGlobal(node, path)?.kind === "dtype";
  };
  const checkCall = ({ callee, keywords }: CallNode): void => {
    const isMethod = callee.kind === "attribute" && !globalOf(callee.target) && callee.name !== "type";
    const name = isMethod ? `.${callee.name}` : isDType(callee) ? "_construct" : globalOf(callee);
    const row = name && rowOf(name);
    if (isMethod && !row) throw unknownName(context, callee, name as string);
    if (row) for (const keyword of keywords) parameterFor(context, name, row, keyword.name, keyword.span);
  };
  const check = (node: Node): void => {
    if (globalOf(node)) return;
    childrenOf(node).forEach(check);
    if (node.kind === "call") checkCall(node);
  };
  const declare = (target: Node): void => {
    if (target.kind === "name") known.add(target.name);
    else if (target.kind === "subscript") check(target);
    else childrenOf(target).forEach(declare);
  };
  for (const statement of statements) {
    if (statement.kind === "augment") check(statement.target);
    check(statement.value);
    if (statement.kind === "assign") statement.targets.forEach(declare);
  }
}
