import { expect, it } from "vitest";
import { arange, nd, tensor, zeros } from "../../src/api/index.js";
import { runOnce } from "../../src/io/paged/program.js";
import { parseScript } from "../../src/parser/parse.js";
import { blocksOf } from "../support/blocks.js";

const grid = () => arange(36).reshape([6, 6]);
const run = (source, bindings, watch?) => runOnce(parseScript([source]), bindings, watch);

it.each([
  ["a[0, :2] * 2", ["0,0"]],
  ["a[:2].sum(0)", ["0,0", "0,1", "0,2"]],
  ["a.shape[0] + 1", []],
  ["b = a / 2; b[5, 5] + b[0, 0]", ["0,0", "2,2"]],
  ["b = a / 2; b[:2, :2].max()", ["0,0"]],
  ["b = a / 2; b[4:, :2]", ["2,0"]],
  ["b = a[:2, 2:4].copy(); b[0] = -1; b", ["0,1"]],
  ["np.sort(a[4:, 4:].reshape(-1))", ["2,2"]],
  ["a[4, :2] if a[0, 0] == 0 else a", ["0,0", "2,0"]],
])("%s reads only the blocks %j", async (source, reads) => {
  const a = blocksOf(grid());
  expect((await run(source, { a })).result).toEqual(nd(source, { a: grid() }));
  expect([...new Set(a.reads)].sort()).toEqual(reads);
});

it.each([
  "v = a[:2].reshape(-1); v[0] = 99; a[0]",
  "v = a[:2].ravel(); a[0, 0] = 99; v",
  "b += 1; c = b * 2 if a[0, 1] > 0 else b; a[0] = c; a",
  "i = np.array(0); x = a[i, 0] + 0; i += 1; x, a[i, 0]",
])("a write is seen as in memory in %s", async (source) => {
  const expected = { a: grid(), b: arange(6) };
  const { result, written } = await run(source, { a: blocksOf(grid()), b: arange(6) });
  expect(result).toEqual(nd(source, expected));
  for (const [name, array] of written) expect(array).toEqual(expected[name]);
});

it("tells two sources apart, and adds up their progress", async () => {
  const [a, b, seen] = [blocksOf(grid()), blocksOf(nd`-${grid()}`, [6, 6]), []];
  const { result } = await run("a - b", { a, b }, { onProgress: (progress) => seen.push(progress) });
  expect(result).toEqual(nd`2 * ${grid()}`);
  expect(seen.at(-1)).toEqual({ done: 10, total: 10 });
});

it("keeps the order of repeated stores across boxes", async () => {
  // The blocks are whole columns, and two of them do not fit in a box.
  const rows = 2 ** 21 + 1;
  const at = zeros([rows, 2], "int8").at`[[0, -2], [1, 0]]`.assign(1);
  const a = blocksOf(zeros([rows, 2], "int8").at`[[0, -2], [1, 0]]`.assign([5, 7]), [rows, 1]);
  expect((await run("out[at] = a; out[1]", { a, at, out: tensor([0, 0]) })).result.item()).toBe(7);
});
