/** Large shifts and joins are done box by box, between their seams. */
import { afterEach, expect, it, vi } from "vitest";
import { nd, tensor } from "../../src/api/index.js";
import { Excerpt } from "../../src/engine/excerpt.js";
import { expectSameItems, fresh } from "../support/wasm.js";

const [ROWS, COLUMNS] = [400, 500];
const a = tensor(Float32Array.from({ length: ROWS * COLUMNS }, (_, k) => k)).reshape(ROWS, COLUMNS);

const wrap = (k, size) => (k + 4 * size) % size;
const clamp = (k, size) => Math.max(0, Math.min(k, size - 1));
const reflect = (k, size) => size - 1 - Math.abs(size - 1 - Math.abs(k));
const padded = (place) => (i, j) => place(i - 2, ROWS) * COLUMNS + place(j - 2, COLUMNS);

afterEach(() => vi.restoreAllMocks());

it.each([
  ["np.roll(a, (3, -7), (0, 1))", (i, j) => wrap(i - 3, ROWS) * COLUMNS + wrap(j + 7, COLUMNS)],
  ["np.tile(a, (1, 2))", (i, j) => i * COLUMNS + (j % COLUMNS)],
  ["np.pad(a, 2, mode='edge')", padded(clamp)],
  ["np.pad(a, 2, mode='reflect')", padded(reflect)],
  ["np.pad(a, 2, mode='wrap')", padded(wrap)],
])("%s", (source, itemAt) => {
  const compile = vi.spyOn(Excerpt.prototype, "compile");
  const { shape, data } = nd(fresh(source), { a });
  const expected = Float32Array.from(data, (_, k) => itemAt(Math.floor(k / shape[1]), k % shape[1]));
  expectSameItems(data, expected);
  // A box is a kernel of its own, which is offered to WebAssembly in turn.
  expect(compile.mock.calls.map(([kind]) => kind)).toContain("offering");
});
