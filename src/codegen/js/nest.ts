/** The loops of an access map. Reading and every update are this nest with another body. */
import { TUNED_FROM } from "../../../runtime/loops/types.js";
import type { LookupLoop, Loop, MaskedLoop, Program } from "../../lower/program.js";
import type { Term } from "../../lower/term.js";
import { countName, forAxes, forAxis } from "./loops.js";
import { asAddend } from "./syntax.js";
import { codeOf, coordinateName, listCode, maskName, scalarName, viewCode } from "./terms.js";
import type { Writer } from "./writer.js";

export interface Body {
  /** Code for a number that no distance between two positions reaches. */
  readonly extent: string;
  /** Whether it stores into the source, so that lookups are best done before it starts. */
  readonly isWrite?: boolean;
  /** A statement that offers the whole job to a tuned routine, and returns if that did it. */
  readonly offer?: (offset: string, loops: string, kinds: readonly { readonly kind: string }[]) => string;
  /** Writes what comes before the plain loops. */
  readonly before?: () => void;
  /** And what comes after them. */
  readonly after?: () => void;
  /** Writes the statement for one element. The coordinates of the selection are in scope. */
  readonly visit: (position: string) => void;
}

function scaled(index: string, stride: string): string {
  return stride === "1" ? index : `${index} * ${stride}`;
}

function sum(base: string, part: string): string {
  return base === "0" ? part : `${base} + ${part}`;
}

/** Works a group's lookups out once, into a table of offsets in C order. */
function hoist(writer: Writer, { map }: Program, { axes, offset }: LookupLoop, extent: string): string {
  const size = countName(
    writer,
    axes.map((axis) => map.shape[axis]),
  );
  const table = writer.declare("const", `lookup${axes[0]}`, `${writer.use("allocateOffsets")}(${size}, ${extent})`);
  const entry = axes.length === 1 ? coordinateName(axes[0]) : `${writer.declare("let", "entry", "0")}++`;
  forAxes(writer, map.shape, axes, () => writer.line(`${table}[${entry}] = ${codeOf(writer, [offset])[0].text};`));
  return table;
}

/** The loop as the tuned routines take it. */
function describe(writer: Writer, { map }: Program, loop: Loop, table: string | undefined): string {
  const name = (label: string, term: Term): string => scalarName(writer, label, term);
  switch (loop.kind) {
    case "strided":
      return `{ kind: "strided", size: ${name("size", map.shape[loop.axis])}, stride: ${name("stride", loop.stride)} }`;
    case "masked":
      return `{ kind: "masked", mask: ${maskName(loop.mask)}, strides: ${listCode(writer, loop.strides)} }`;
    case "lookup": {
      if (table) return `{ kind: "table", offsets: ${table} }`;
      const lookups = (loop.points ?? []).map(
        ({ indices, size, stride }) =>
          `{ indices: ${viewCode(writer, indices)}, size: ${name("size", size)}, stride: ${name("stride", stride)} }`,
      );
      return `{ kind: "points", lookups: ${writer.declareList("lookups", lookups)} }`;
    }
  }
}

/** Loops over a mask's own axes, and in the last of them goes from one true element to the next. */
function forTrue(
  writer: Writer,
  { axis, mask, strides }: MaskedLoop,
  base: string,
  body: (position: string) => void,
): void {
  const [name, i] = [maskName(mask), coordinateName(axis)];
  const bits = writer.constant("bits", `${name}.bits`, 0);
  const sizeOn = (k: number): string => writer.constant(`${name}Size${k}`, `${name}.shape[${k}]`, 0);
  const first = writer.declare("let", "first", "0");
  writer.line(`let ${i} = 0;`);
  const descend = (k: number, row: string): void => {
    const stride = scalarName(writer, "stride", strides[k]);
    if (k < strides.length - 1) {
      return writer.block(`for (let j${k} = 0; j${k} < ${sizeOn(k)}; j${k}++)`, () =>
        descend(k + 1, writer.constant("row", sum(row, scaled(`j${k}`, stride)))),
      );
    }
    const end = writer.declare("const", "end", `${first} + ${sizeOn(k)}`);
    const next = (from: string): string => `j = ${writer.use("nextTrue")}(${bits}, ${from}, ${end})`;
    const header = `for (let ${next(first)}; j < ${end}; ${next("j + 1")}, ${i}++)`;
    writer.block(header, () => body(sum(row, scaled(`(j - ${first})`, stride))), axis);
    if (k > 0) writer.line(`${first} = ${end};`);
  };
  descend(0, base);
}

function writePlainLoops(
  writer: Writer,
  { map, loops }: Program,
  tables: readonly (string | undefined)[],
  body: Body,
): void {
  // Only the outermost mask is a filter. An inner one would be searched again for each row, so it is a table.
  const allTables = loops.map((loop, depth) =>
    loop.kind === "masked" && depth > 0
      ? writer.constant(
          `lookup${loop.axis}`,
          `${writer.use("maskOffsets")}(${maskName(loop.mask)}, ${listCode(writer, loop.strides)})`,
        )
      : tables[depth],
  );
  const descend = (depth: number, position: string): void => {
    if (depth === loops.length) return body.visit(position);
    const [loop, table, base] = [loops[depth], allTables[depth], writer.constant("row", position)];
    const inner = (part: string): void => descend(depth + 1, sum(base, part));
    if (loop.kind === "lookup") {
      const entry = loop.axes
        .map((axis) => coordinateName(axis))
        .reduce(
          (outer, i, k) =>
            `${k > 1 ? `(${outer})` : outer} * ${scalarName(writer, "size", map.shape[loop.axes[k]])} + ${i}`,
        );
      return forAxes(writer, map.shape, loop.axes, () => inner(table ? `${table}[${entry}]` : addend(writer, loop)));
    }
    if (loop.kind === "masked" && !table) return forTrue(writer, loop, base, (found) => descend(depth + 1, found));
    const i = coordinateName(loop.axis);
    forAxis(writer, loop.axis, map.shape[loop.axis], () =>
      inner(loop.kind === "strided" ? scaled(i, scalarName(writer, "stride", loop.stride)) : `${table}[${i}]`),
    );
  };
  body.before?.();
  descend(0, scalarName(writer, "offset", map.offset));
  body.after?.();
}

function addend(writer: Writer, { offset }: LookupLoop): string {
  return asAddend(codeOf(writer, [offset])[0]);
}

/** Visits every position of a selection that is not empty. */
export function writeNest(writer: Writer, program: Program, body: Body): void {
  const { map, loops } = program;
  const { offer, extent } = body;
  const tableOf = (loop: Loop): string | undefined =>
    loop.kind === "lookup" && loops.length > 1 ? hoist(writer, program, loop, extent) : undefined;
  // The plain loops come to each of the outermost lookups only once, so a table would gain them nothing.
  const tables = loops.map((loop, depth) => (depth > 0 || body.isWrite ? tableOf(loop) : undefined));
  const isTunable = loops.length > 1 || loops.some((loop) => loop.kind !== "lookup" || loop.points);
  if (offer && isTunable && !map.inside) {
    writer.when([`${countName(writer, map.shape)} >= ${TUNED_FROM}`], () => {
      const all = loops.map((loop, depth) => tables[depth] ?? tableOf(loop));
      const described = loops.map((loop, depth) => describe(writer, program, loop, all[depth]));
      const kinds = loops.map(({ kind }, depth) => ({
        kind: kind !== "lookup" ? kind : all[depth] ? "table" : "points",
      }));
      writer.line(offer(scalarName(writer, "offset", map.offset), writer.declareList("loops", described), kinds));
    });
  }
  writePlainLoops(writer, program, tables, body);
}
