/** The syntax tree: plain data that survives `JSON.stringify`, with a span on every node. */
import type { Span } from "../../runtime/errors/error.js";

export type Mode = "numpy" | "oindex" | "vindex";
export type UnaryOperator = "+" | "-" | "~";
export type ArithmeticOperator = "+" | "-" | "*" | "//" | "%";
export type BitwiseOperator = "&" | "|" | "^";
export type ComparisonOperator = "<" | "<=" | ">" | ">=" | "==" | "!=";
export type BinaryOperator = ArithmeticOperator | BitwiseOperator | ComparisonOperator;

interface Spanned<Kind extends string> {
  readonly kind: Kind;
  readonly span: Span;
}

/** `text` is in decimal, with no sign and no underscores, so that no digit is lost. */
export interface NumberNode extends Spanned<"integer" | "float"> {
  readonly text: string;
}

export interface BooleanNode extends Spanned<"boolean"> {
  readonly value: boolean;
}

/** `none` is also `null`, `np.newaxis` and `tf.newaxis`. `subject` is the empty place before a leading `[`. */
export type KeywordNode = Spanned<"none" | "ellipsis" | "subject">;

export interface NameNode extends Spanned<"name"> {
  readonly name: string;
}

/** A template's `${…}`, counted from 0. */
export interface HoleNode extends Spanned<"hole"> {
  readonly index: number;
}

export interface SequenceNode extends Spanned<"list" | "tuple"> {
  readonly items: readonly Node[];
}

export interface SliceNode extends Spanned<"slice"> {
  readonly start: Node | null;
  readonly stop: Node | null;
  readonly step: Node | null;
}

export interface UnaryNode extends Spanned<"unary"> {
  readonly operator: UnaryOperator;
  readonly operand: Node;
}

export interface BinaryNode extends Spanned<"binary"> {
  readonly operator: BinaryOperator;
  readonly left: Node;
  readonly right: Node;
}

/** `name` has no `np.`; whether such a function exists is for lowering to say. */
export interface CallNode extends Spanned<"call"> {
  readonly name: string;
  readonly args: readonly Node[];
}

/** `target.shape` */
export interface ShapeNode extends Spanned<"shape"> {
  readonly target: Node;
}

/** As in Python, `x[i, j]` and `x[(i, j)]` both have one tuple as their index. */
export interface SubscriptNode extends Spanned<"subscript"> {
  readonly target: Node;
  readonly mode: Mode;
  readonly index: Node;
}

export type Node =
  | NumberNode
  | BooleanNode
  | KeywordNode
  | NameNode
  | HoleNode
  | SequenceNode
  | SliceNode
  | UnaryNode
  | BinaryNode
  | CallNode
  | ShapeNode
  | SubscriptNode;

/** A whole expression: a chain of subscripts whose innermost target is a name or the subject. */
export interface Expression {
  /** The text that spans count in. A template's holes stand in it as `${…}`. */
  readonly source: string;
  readonly root: SubscriptNode;
}
