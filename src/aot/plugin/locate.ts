/** From a place in an index expression to its line and column in a file. */
import type { TemplateElement, TemplateLiteral } from "@babel/types";

export interface Position {
  /** From 1. */
  readonly line: number;
  /** From 0, as bundlers count. */
  readonly column: number;
}

/** A hole's length in an expression's source. */
const HOLE_LENGTH = "${…}".length;

/** What a tag reads as one character, or as none: an escape, a line break or a code unit. */
const COOKED_UNIT = /\\(?:u\{(\w+)\}|u\w{4}|x\w{2}|(\r\n|[\n\r\u2028\u2029])|[^])|\r\n|[^]/g;
const RAW_UNIT = /\r\n|[^]/g;

/** What the parser reads. A text with a bad escape has no cooked form, and the parser finds the backslash. */
export function textOf({ value }: TemplateElement): string {
  return value.cooked ?? value.raw;
}

function offsetInText(code: string, element: TemplateElement, at: number): number {
  const units = typeof element.value.cooked === "string" ? COOKED_UNIT : RAW_UNIT;
  let read = 0;
  for (const { 1: codePoint, 2: continuation, index } of code.slice(element.start!, element.end!).matchAll(units)) {
    if (!continuation) read += codePoint && parseInt(codePoint, 16) > 0xffff ? 2 : 1;
    if (read > at) return element.start! + index;
  }
  return element.end!;
}

function offsetInCode(code: string, template: TemplateLiteral, at: number): number {
  for (const element of template.quasis) {
    const length = textOf(element).length + HOLE_LENGTH;
    if (at < length) return offsetInText(code, element, at);
    at -= length;
  }
  return template.end! - 1;
}

/**
 * Where offset `at` of the template's expression stands. Other plugins may have made `code` from `original`, so
 * it is looked up there: all of it, else the template, else the template's text that has the offset.
 */
export function locate(code: string, template: TemplateLiteral, at: number, original: string = code): Position {
  const offset = offsetInCode(code, template, at);
  const element = template.quasis.findLast(({ start }) => start! <= offset)!;
  // HTML's parser turns each line break of an inline script into a line feed.
  if (!code.includes("\r")) original = original.replace(/\r\n?/g, "\n");
  const ranges = [{ start: 0, end: code.length }, template, { start: element.start! - 1, end: element.end! + 1 }];
  for (const { start, end } of original === code ? [] : ranges) {
    const moved = original.indexOf(code.slice(start!, end!));
    if (moved >= 0) return positionAt(original, moved + offset - start!);
  }
  return positionAt(code, offset);
}

function positionAt(text: string, offset: number): Position {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return { line: lines.length, column: lines.at(-1)!.length };
}
