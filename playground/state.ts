/** The state of the page, and its form in the URL's fragment. */
import { BOUNDS } from "../runtime/call/options.js";
import { DEVICES, MAX_OPERANDS, SAMPLE, STAGES, type Question, type Stage } from "./messages.js";

export interface State extends Omit<Question, "uploads"> {
  readonly stage: Stage;
}

export interface Example extends Pick<State, "source" | "operands"> {
  readonly title: string;
}

function example(title: string, source: string, operands: Record<string, string>): Example {
  return { title, source, operands: new Map(Object.entries(operands)) };
}

export const EXAMPLES: readonly Example[] = [
  example("Gather", "a[::-2, cols]", { a: "int32[4,8]", cols: "[6, 1, 1, 4, 3]" }),
  example("Slices", "a[1, ..., None, ::-2]", { a: "int32[2,3,4]" }),
  example("Mask", "a[(a > 5) & (a % 3 == 0)]", { a: "int32[4,8]" }),
  example("Points", "a[rows, cols]", { a: "int32[4,8]", rows: "[0, 1, 3]", cols: "[7, 2, -3]" }),
  example("Chain", "a[::-1][:, 2:6][keep]", { a: "int32[4,8]", keep: "[true, false, true, true]" }),
  example("Image", "img[30:170, 260:90:-1, [2, 1, 0]]", { img: SAMPLE }),
  example("Any size", "table[ids, :64]", { table: "float32[?,4096]", ids: "int32[?]" }),
];

/** What is missing or unknown takes its default. */
export function stateOf(fragment: string): State {
  const query = new URLSearchParams(fragment.replace(/^#/, ""));
  const choice = <T extends string>(key: string, choices: readonly T[]): T =>
    choices.find((each) => each === query.get(key)) ?? choices[0];
  const args = query.getAll("arg").map((arg): [string, string] => {
    const [name, ...rest] = arg.split("=");
    return [name, rest.join("=")];
  });
  const source = query.get("e");
  return {
    source: source ?? EXAMPLES[0].source,
    operands: source === null ? EXAMPLES[0].operands : new Map(args.slice(0, MAX_OPERANDS)),
    bounds: choice("bounds", BOUNDS),
    device: choice("on", DEVICES),
    stage: choice("show", STAGES),
  };
}

export function fragmentOf({ source, operands, bounds, device, stage }: State): string {
  const args = [...operands].map(([name, text]) => ["arg", `${name}=${text}`]);
  const query = new URLSearchParams([["e", source], ...args, ["bounds", bounds], ["on", device], ["show", stage]]);
  return `#${query.toString()}`;
}
