/** A program as text for people: a line for each call, and loops over a line for each kernel and check. */
import { Notation, type Legend } from "./notation.js";
import type { Check, Input, Kernel, Loop, Program, Stage } from "./program.js";
import type { Slot } from "./term.js";
import { isList } from "./walk.js";

/** The legend, which names the source and the operands, with a name of its own for each slot that a call fills. */
export function withDefinitions({ stages, operands }: Omit<Program, "parameters">, legend: Legend): Legend {
  const names = new Map<Slot, string>();
  const counts = new Map<string, number>();
  for (const stage of stages) {
    if (stage.kind !== "call" || !stage.into) continue;
    const { slot, name } = stage.into;
    // An operand keeps its name when a copy takes its place.
    if (slot in operands) continue;
    const numbered = (count: number): string => (count > 0 || name === "mask" ? name + count : name);
    let count = counts.get(name) ?? 0;
    while (legend.taken?.has(numbered(count))) count++;
    counts.set(name, count + 1);
    names.set(slot, numbered(count));
  }
  return { ...legend, nameOf: (slot) => names.get(slot) ?? legend.nameOf(slot) };
}

export function loopsText(notation: Notation, legend: Legend, loops: readonly Loop[]): string {
  const loopText = ({ variable, size, walk }: Loop): string => {
    const counting = `${variable.label} < ${notation.text(size)}`;
    if (!walk) return counting;
    return `${counting} at (${walk.coordinates.map(({ label }) => label).join(", ")}) in ${legend.nameOf(walk.mask)}`;
  };
  return loops.map(loopText).join(", ");
}

export function programText(program: Program, given: Legend): string {
  const legend = withDefinitions(program, given);
  const notation = new Notation(legend);

  const inputText = (input: Input): string => {
    if (typeof input !== "object") return typeof input === "string" ? JSON.stringify(input) : String(input);
    if (isList(input)) return `[${input.map(inputText).join(", ")}]`;
    switch (input.kind) {
      case "slot":
        return legend.nameOf(input.slot) + (input.part ? `.${input.part}` : "");
      case "parameter":
        return input.name + (input.field ? `.${input.field}` : "");
      case "object":
        return input.name;
      case "array":
        return `array(${input.inputs.map(inputText).join(", ")})`;
      case "record": {
        const fields = Object.entries(input.fields).map(([key, item]) => `${key}: ${inputText(item)}`);
        return `{${fields.join(", ")}}`;
      }
      default:
        return notation.text(input);
    }
  };

  const actionText = (nest: Kernel | Check): string => {
    if (nest.kind === "check") return `throw ${nest.words ? JSON.stringify(nest.words[1]) : nest.fault}`;
    const [place, value] = [notation.text(nest.place), nest.value.map((part) => notation.text(part)).join(", ")];
    return nest.old.length > 0
      ? `${place} = (${nest.old.map(inputText).join(", ")}) => ${value}`
      : `${place} = ${value}`;
  };

  /** Each line stands inside the one before it. */
  const linesOf = (stage: Stage): string[] => {
    if (stage.kind === "return") return [`return ${inputText(stage.result)}`];
    if (stage.kind === "call") {
      const into = stage.into ? `${legend.nameOf(stage.into.slot)} = ` : "";
      return [`${into}${stage.routine}(${stage.inputs.map(inputText).join(", ")})`];
    }
    const filter = notation.text(stage.filter);
    if (filter === "0") return [];
    const loops = stage.loops.length > 0 ? [`for ${loopsText(notation, legend, stage.loops)}:`] : [];
    return [...loops, ...(filter === "1" ? [] : [`if ${filter}:`]), actionText(stage)];
  };

  const lines = program.stages.flatMap((stage) => {
    const when = notation.text(stage.when);
    const own = when === "0" ? [] : linesOf(stage);
    const all = when === "1" || own.length === 0 ? own : [`if ${when}:`, ...own];
    return all.map((line, depth) => "  ".repeat(depth) + line);
  });
  const definitions = notation.definitionsFor(lines.join(" ")).map(([name, formula]) => `where ${name} = ${formula}`);
  return [...lines, ...definitions].join("\n");
}
