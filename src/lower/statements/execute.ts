/** Lowers statements, one after the other: those of a program, or of a function's definition. */
import { constant, test } from "../../ir/build.js";
import type { Assignment, Augmentation, Node, SequenceNode, Statement, SubscriptNode } from "../../parser/ast.js";
import { refusal, violateIf, type Context } from "../context.js";
import { operate } from "../expressions/containers.js";
import { itemsOf } from "../expressions/conversions.js";
import { evaluate, settled } from "../expressions/evaluate.js";
import { positionIn, read, select, subscript } from "../expressions/subscripts.js";
import type { Use } from "../uses.js";
import { describe, isSequence, type ArrayValue, type Value } from "../value.js";
import { named } from "./names.js";
import { allOrNothing } from "./whole.js";
import { allOfArray, assign, assignResult } from "./write.js";

/** For a value whose uses were not counted. */
const ANY_USE: Use = { count: 2, last: Infinity };

/** A new list that is changed later, such as `list(range(n))`, has to be held item by item. */
function changeable(context: Context, value: Value): Value {
  const isNewList = value.kind === "series" && value.node.kind === "call";
  return isNewList ? { kind: "list", node: value.node, items: itemsOf(context, value) } : value;
}

export function bind(context: Context, name: string, value: Value, use: Use = ANY_USE): void {
  const held = named(context, use.isChanged ? changeable(context, value) : value, use);
  // What goes wrong with a definition's parameter is the fault of the argument.
  context.scope.names.set(name, (node) => (context.scope.kind === "program" ? { ...held, node } : held));
}

function unpack(context: Context, { items: targets }: SequenceNode, value: Value): void {
  const star = targets.findIndex(({ kind }) => kind === "starred");
  const wanted = targets.length - Number(star >= 0);
  const rows = value.kind === "series" ? value.array : value;
  const length = star < 0 && rows.kind === "array" ? rows.shape.at(0) : undefined;
  const message = `there are ${wanted} targets, but the value has {} items`;
  if (length) violateIf(context, value.node, test(length, "!=", constant(wanted)), ["value", message], length);
  const items = itemsOf(context, value, length && wanted);
  if (star < 0 ? items.length !== wanted : items.length < wanted)
    throw refusal(context, value.node, "value", message.replace("{}", String(items.length)));
  if (star >= 0)
    items.splice(star, 0, { kind: "list", node: value.node, items: items.splice(star, items.length - wanted) });
  targets.forEach((target, k) => assignTo(context, target.kind === "starred" ? target.operand : target, items[k]));
}

function assignItem(context: Context, node: SubscriptNode, target: Value, index: Value, value: Value): void {
  if (target.kind === "array") return assign(context, select(context, node, target, index, node.mode), value);
  if (target.kind === "dict" && index.kind === "string")
    return void target.entries.set(index.text, named(context, value, ANY_USE));
  if (target.kind === "series")
    throw refusal(context, node, "unsupported", "this list cannot be changed in place", "change an array instead");
  if (target.kind !== "list")
    throw refusal(context, node, "value", `the items of ${describe(target)} cannot be assigned to`);
  if (index.kind === "slice")
    throw refusal(context, node, "unsupported", "a slice of a list cannot be assigned to", "join lists with +");
  target.items[positionIn(context, node, target, index)] = named(context, value, ANY_USE);
}

function assignTo(context: Context, target: Node, value: Value): void {
  if (target.kind === "name") return bind(context, target.name, value, context.scope.uses?.get(target));
  if (target.kind !== "subscript") return unpack(context, target as SequenceNode, value);
  assignItem(context, target, evaluate(context, target.target), evaluate(context, target.index), value);
}

function hasSeveralTargets({ targets }: Assignment): boolean {
  return targets.length > 1 || "items" in targets[0];
}

function assignment(context: Context, statement: Assignment, number: number): void {
  const { targets } = statement;
  const value = evaluate(context, statement.value);
  if (!hasSeveralTargets(statement)) return assignTo(context, targets[0], value);
  // Each target gets the value as it was before the first of them was written to.
  const isChanged = targets.some((target) => context.scope.uses?.get(target)?.isChanged);
  const held = named(context, isChanged ? changeable(context, value) : value, { count: targets.length, last: number });
  allOrNothing(context, () => targets.forEach((target) => assignTo(context, target, held)));
}

/** An array is changed in place. Anything else is replaced by the result. */
function augmentation(context: Context, statement: Augmentation): void {
  const { target, operator, span } = statement;
  const node: Node = { kind: "binary", operator, left: target, right: statement.value, span };
  const combined = (old: Value): Value => {
    const value = evaluate(context, statement.value);
    // `+=` extends a list by a tuple too, which `+` does not.
    const right: Value = old.kind === "list" && value.kind === "tuple" ? { ...value, kind: "list" } : value;
    return settled(context, operate(context, node, operator, old, right));
  };
  const update = (old: Value, replace: (result: Value) => void): void => {
    const result = combined(old);
    if (old.kind === "array" && old.form === "array")
      assignResult(context, node, allOfArray(old), result as ArrayValue);
    else if (old.kind === "list" && isSequence(result)) {
      old.items.length = 0;
      for (const item of result.items) old.items.push(named(context, item, ANY_USE));
    } else replace(result);
  };
  if (target.kind !== "subscript") {
    return update(evaluate(context, target), (result) => {
      if (target.kind === "name") return bind(context, target.name, result);
      throw refusal(
        context,
        target,
        "value",
        `${operator}= on a hole needs a tensor, since a number cannot change in place`,
      );
    });
  }
  const [whole, index] = [evaluate(context, target.target), evaluate(context, target.index)];
  if (whole.kind !== "array")
    return update(subscript(context, target, whole, index), (result) =>
      assignItem(context, target, whole, index, result),
    );
  const selection = select(context, target, whole, index, target.mode);
  const old = settled(context, read(target, selection)) as ArrayValue;
  if (old.form === "array") assignResult(context, node, selection, combined(old) as ArrayValue);
  else assign(context, selection, combined(old));
}

/** Gives the value of the last statement, if it has one. */
export function execute(context: Context, statements: readonly Statement[]): Value | undefined {
  let value: Value | undefined;
  statements.forEach((statement, number) => {
    if (context.scope.kind === "program") {
      const isStepwise = statement.kind === "assign" && hasSeveralTargets(statement);
      const isPlain =
        statement.kind === "assign"
          ? statement.targets.every(({ kind }) => kind === "name")
          : statement.kind !== "augment";
      context.starts.push({ stage: context.stages.length, span: statement.span });
      context.statement = {
        span: statement.span,
        value: isPlain ? statement.value : undefined,
        isStepwise,
        keepFrom: isStepwise ? number : number + 1,
      };
    }
    value = undefined;
    if (statement.kind === "assign") assignment(context, statement, number);
    else if (statement.kind === "augment") augmentation(context, statement);
    else value = evaluate(context, statement.value);
  });
  return value;
}
