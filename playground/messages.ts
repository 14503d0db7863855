/** What the page asks of its worker, and what it gets back: all that there is to draw, cut to what fits a page. */
import type { Span } from "../runtime/errors/error.js";
import type { Bounds } from "../runtime/call/options.js";
import type { Tone } from "../src/inspect/layout.js";

export const DEVICES = ["CPU", "WebGPU"] as const;
export const STAGES = ["Plan", "TensorFlow", "Lowered", "Optimized", "JavaScript", "WebAssembly", "WGSL"] as const;

export const MAX_OPERANDS = 32;

/** An operand's text that starts so names a file. */
export const FILE_PREFIX = "file:";

/** The text of the operand that is the built-in image. */
export const SAMPLE = "sample";

export type Stage = (typeof STAGES)[number];

export interface Upload {
  /** Tells apart the files of one name. */
  readonly id: number;
  readonly file: File;
}

export interface Question {
  readonly source: string;
  /** The text of each operand, by name. */
  readonly operands: ReadonlyMap<string, string>;
  /** By the text that stands for each. */
  readonly uploads: ReadonlyMap<string, Upload>;
  readonly bounds: Bounds;
  readonly device: (typeof DEVICES)[number];
}

export interface Cell {
  readonly text: string;
  /** Which element of the operands it is, in C order and counted through all of them. One that is none has -1. */
  readonly position: number;
  /** In the source: its first place in the result, and how many it has. */
  readonly pick?: { readonly order: number; readonly count: number };
  /** In the result: where it came from, in words. */
  readonly origin?: string;
  /** In the result: whether it was read from the source. */
  readonly isCopied?: boolean;
  /** In an operand of a program: the lines that write to it. */
  readonly lines?: readonly number[];
}

/** One matrix of the last two axes. */
export interface Panel {
  readonly title: string;
  readonly rows: readonly (readonly Cell[])[];
}

export interface Figure {
  readonly type: string;
  readonly note: string;
  readonly image?: ImageData;
  readonly grid?: { readonly rank: number; readonly panels: readonly Panel[] };
}

export interface Token {
  readonly text: string;
  readonly tone?: Tone;
}

export interface Problem {
  readonly message: string;
  readonly span?: Span;
  /** The name of the operand that is at fault. */
  readonly operand?: string;
}

export interface Outputs {
  readonly sources: readonly Figure[];
  readonly results: readonly Figure[];
  /** Where it ran, or that it did not. */
  readonly place: string;
  /** A program has no `TensorFlow`. */
  readonly stages: Readonly<Partial<Record<Stage, readonly Token[]>>>;
}

export interface Answer {
  /** The operands that the expression uses, with their texts; the indexed one is first. Absent if it does not parse. */
  readonly operands?: ReadonlyMap<string, string>;
  readonly isProgram?: boolean;
  /** The JavaScript that does the same. */
  readonly call?: string;
  readonly problem?: Problem;
  readonly outputs?: Outputs;
}
