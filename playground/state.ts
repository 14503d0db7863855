/** The state of the page, and its form in the URL's fragment. */
import { BOUNDS } from "../runtime/call/options.js";
import { EXAMPLES } from "./examples.js";
import { DEVICES, MAX_OPERANDS, STAGES, type Question, type Stage } from "./messages.js";

export interface State extends Omit<Question, "uploads"> {
  readonly stage: Stage;
}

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
