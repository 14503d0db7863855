/** Shortens a routine: a value that is used once is computed where it is used, and needs no local. */
import type { Code, Routine } from "./code.js";

function tally(codes: readonly Code[], name: string, counts: number[] = []): number[] {
  for (const code of codes) {
    if (code.name === name) counts[code.immediates[0]] = (counts[code.immediates[0]] ?? 0) + 1;
    tally(code.args, name, counts);
    if (code.body) tally(code.body, name, counts);
  }
  return counts;
}

export function inlined({ locals, body }: Routine): Routine {
  const [gets, sets] = [tally(body, "local.get"), tally(body, "local.set")];
  const shortened = (lines: readonly Code[]): Code[] => {
    const kept: (Code | undefined)[] = [];
    /** The lines of the values that may still move down. None moves past a store, a block or a change of a local. */
    const movable = new Map<number, number>();
    const filled = (code: Code): Code => {
      const line = code.name === "local.get" ? movable.get(code.immediates[0]) : undefined;
      if (line === undefined) return code.args.length > 0 ? { ...code, args: code.args.map(filled) } : code;
      return (kept.splice(line, 1, undefined)[0] as Code).args[0];
    };
    for (const line of lines) {
      const [local] = line.immediates;
      const isFixed = line.name === "local.set" && sets[local] === 1;
      if (isFixed && !gets[local]) continue;
      kept.push(line.body ? { ...filled(line), body: shortened(line.body) } : filled(line));
      if (!isFixed) movable.clear();
      else if (gets[local] === 1) movable.set(local, kept.length - 1);
    }
    return kept.filter((line) => line !== undefined);
  };

  const short = shortened(body);
  const isSet = tally(short, "local.set");
  const left = [...locals.keys()]
    .filter((k) => k === 0 || isSet[k])
    .sort((a, b) => Number(locals[a].type === "v128") - Number(locals[b].type === "v128"));
  const numbers = new Map(left.map((old, k) => [old, k]));
  const renumbered = (code: Code): Code => ({
    name: code.name,
    args: code.args.map(renumbered),
    immediates: code.name.startsWith("local.") ? [numbers.get(code.immediates[0]) as number] : code.immediates,
    body: code.body?.map(renumbered),
  });
  return { locals: left.map((k) => locals[k]), body: short.map(renumbered) };
}
