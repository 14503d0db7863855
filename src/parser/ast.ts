/** The syntax tree: plain data that survives `JSON.stringify`, with a span on every node. */
import type { Span } from "../../runtime/errors/error.js";

export type Mode = "numpy" | "oindex" | "vindex";
export type UnaryOperator = "+" | "-" | "~" | "not";
export type ArithmeticOperator = "+" | "-" | "*" | "/" | "//" | "%" | "**" | "@";
export type BitwiseOperator = "&" | "|" | "^" | "<<" | ">>";
export type ComparisonOperator = "<" | "<=" | ">" | ">=" | "==" | "!=";
export type BinaryOperator = ArithmeticOperator | BitwiseOperator | ComparisonOperator;
export type LogicalOperator = "and" | "or" | "is" | "is not";

interface Spanned<Kind extends string> {
  readonly kind: Kind;
  readonly span: Span;
}

/** `text` is in decimal, with no sign and no underscores, so that no digit is lost. */
export interface NumberNode extends Spanned<"integer" | "float" | "imaginary"> {
  readonly text: string;
}

export interface StringNode extends Spanned<"string"> {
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

/** In a lone subscript, a name that no binding can hide, such as `len` or `np.linalg.norm`. */
export interface GlobalNode extends Spanned<"global"> {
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

/** The operators that look at a whole value, and never at the elements of an array. */
export interface LogicalNode extends Spanned<"logical"> {
  readonly operator: LogicalOperator;
  readonly left: Node;
  readonly right: Node;
}

/** `a < b < c` */
export interface ChainNode extends Spanned<"chain"> {
  readonly operators: readonly ComparisonOperator[];
  readonly items: readonly Node[];
  /** What to say if arrays are compared so. It depends on how the text is written. */
  readonly slip: readonly [summary: string, fix: string];
}

/** `ifTrue if condition else ifFalse` */
export interface ChoiceNode extends Spanned<"choice"> {
  readonly condition: Node;
  readonly ifTrue: Node;
  readonly ifFalse: Node;
}

/** `*operand`, among items, arguments or targets. */
export interface StarredNode extends Spanned<"starred"> {
  readonly operand: Node;
}

/** A keyword argument, or an entry of a dict. The span is that of the name. */
export interface Entry {
  readonly name: string;
  readonly span: Span;
  readonly value: Node;
}

export interface DictNode extends Spanned<"dict"> {
  readonly entries: readonly Entry[];
}

/** Whether such a function exists is for lowering to say. */
export interface CallNode extends Spanned<"call"> {
  readonly callee: NameNode | GlobalNode | AttributeNode;
  readonly args: readonly Node[];
  readonly keywords: readonly Entry[];
}

/** `target.name` */
export interface AttributeNode extends Spanned<"attribute"> {
  readonly target: Node;
  readonly name: string;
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
  | AttributeNode
  | StringNode
  | GlobalNode
  | LogicalNode
  | ChainNode
  | ChoiceNode
  | StarredNode
  | DictNode
  | SubscriptNode;

/** A lone subscript: a chain of subscripts whose innermost target is a name or the subject. */
export interface Expression {
  /** The text that spans count in. A template's holes stand in it as `${…}`. */
  readonly source: string;
  readonly root: SubscriptNode;
}

/** `targets[0] = targets[1] = value` */
export interface Assignment extends Spanned<"assign"> {
  readonly targets: readonly Node[];
  readonly value: Node;
}

/** `target operator= value` */
export interface Augmentation extends Spanned<"augment"> {
  readonly target: Node;
  readonly operator: ArithmeticOperator | BitwiseOperator;
  readonly value: Node;
}

/** An expression that stands alone, or after `return`. */
export interface Evaluation extends Spanned<"evaluate" | "return"> {
  readonly value: Node;
}

export type Statement = Assignment | Augmentation | Evaluation;

/** A program as it is written. */
export interface Script {
  readonly source: string;
  readonly statements: readonly Statement[];
}
