/** What the page offers to start from. It opens on the first. */
import { SAMPLE, type Question } from "./messages.js";

export interface Example extends Pick<Question, "source" | "operands"> {
  readonly title: string;
}

export function example(title: string, source: string, operands: Record<string, string>): Example {
  return { title, source, operands: new Map(Object.entries(operands)) };
}

export const EXAMPLES: readonly Example[] = [
  example("Slice", "a[1:3, ::2]", { a: "int32[4,8]" }),
  example("New axis", "a[1, ..., None, ::-2]", { a: "int32[2,3,4]" }),
  example("Gather", "a[::-2, cols]", { a: "int32[4,8]", cols: "[6, 1, 1, 4, 3]" }),
  example("Mask", "a[(a > 5) & (a % 3 == 0)]", { a: "int32[4,8]" }),
  example("Points", "a[rows, cols]", { a: "int32[4,8]", rows: "[0, 1, 3]", cols: "[7, 2, -3]" }),
  example("Moved axis", "a[0, :, ids]", { a: "int32[2,3,4]", ids: "[3, 0]" }),
  example("Chain", "a[::-1][:, 2:6][keep]", { a: "int32[4,8]", keep: "[true, false, true, true]" }),
  example("Crop", "img[30:170, 260:90:-1, [2, 1, 0]]", { img: SAMPLE }),
  example("Any size", "table[ids, :64]", { table: "float32[?,4096]", ids: "int32[?]" }),
  example("Writes", "a[1:3, 2:6] *= -1\na[a % 5 == 0] = 0", { a: "int32[4,8]" }),
];
