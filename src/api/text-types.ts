/** Tells a lone subscript from a program by the type of a string literal. */

type Mark = "+" | "-" | "*" | "/" | "%" | "@" | "&" | "|" | "^" | "~" | "<" | ">" | "=" | "(" | "{" | "," | ";";

type WithoutComments<Text> = Text extends `${infer Code}#${infer Rest}`
  ? WithoutComments<Rest extends `${string}\n${infer Next}` ? `${Code}\n${Next}` : Code>
  : Text;

/** What follows the `]` that closes the brackets which are open, one for each item of `Open`. */
type Closed<Text, Open extends unknown[]> = Open extends [unknown, ...infer Outer]
  ? Text extends `${infer Inner}]${infer Rest}`
    ? Inner extends `${string}[${infer Tail}`
      ? Closed<`${Tail}]${Rest}`, [unknown, ...Open]>
      : Closed<Rest, Outer>
    : ""
  : Text;

/** Whether text that stands outside all square brackets has more than a name and a mode. */
type Computes<Text> = Text extends `${string}${Mark}${string}`
  ? true
  : Text extends `${string}.${infer Attribute}`
    ? Attribute extends `${string}${"o" | "v"}index${string}`
      ? false
      : true
    : false;

type IsProgram<Text> = Text extends `${infer Head}[${infer Rest}`
  ? Computes<Head> extends true
    ? true
    : IsProgram<Closed<Rest, [unknown]>>
  : Computes<Text>;

/** A text that is no literal counts as a subscript. */
export type IfSubscript<Source extends string, Subscript, Program> =
  IsProgram<WithoutComments<Source>> extends true ? Program : Subscript;
