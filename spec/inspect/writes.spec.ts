import { describe, expect, it } from "vitest";
import { tensor } from "../../src/api/index.js";
import { writesOf } from "../../src/inspect/writes.js";
import { parseScript } from "../../src/parser/parse.js";

/** For each write: its statement's number, its operand, and a digit for how often each element is written. */
function written(source: string): string[] {
  const script = parseScript([source]);
  const writes = writesOf(script, { a: tensor([5, 0, 7, 0, 9, 1]), b: tensor([1, 2, 3]) });
  return writes.map((own) => `${script.statements.indexOf(own.statement)} ${own.operand} ${own.counts.join("")}`);
}

describe("the elements that a statement writes", () => {
  it.each([
    ["include those that keep their value", "a[1::2] = 0", ["0 a 010101"]],
    ["follow a mask as it was before the write", "a[a > 5] = 0", ["0 a 001010"]],
    ["follow a mask that is counted", "a[a > 1] = b", ["0 a 101010"]],
    ["are found through a view", "v = a.reshape(2, 3).T\nv[1] += 1", ["1 a 010010"]],
    ["count once where the value overlaps them", "a[1:] = a[:-1]", ["0 a 011111"]],
    ["count each repeat", "np.add.at(a, [4, 4, 0], 1)", ["0 a 100020"]],
    ["include those of a function", "b += 1\nnp.put(a, [2], 3)\nb.sort()", ["0 b 111", "1 a 001000", "2 b 111"]],
    ["follow the mask of copyto", "np.copyto(a, 1, where=a > 5)", ["0 a 001010"]],
    ["follow the mask of putmask", "np.putmask(a, a > 5, b)", ["0 a 001010"]],
    ["follow the mask of a ufunc", "np.add(a, 1, out=a, where=a > 5)", ["0 a 001010"]],
    ["follow a mask through a view", "np.copyto(a[::2], b, where=b > 1)", ["0 a 001010"]],
    ["are told apart by operand", "a[0], b[2] = 1, 2", ["0 a 100000", "0 b 001"]],
    [
      "follow an earlier write and a branch",
      "b[0] = 4\nv = a if b[0] > 3 else b\nv[int(b[0])] = 0",
      ["0 b 100", "2 a 000010"],
    ],
    ["leave out a copy's", "c = a.copy()\nc[0] = 1\na = a + 1\na[0] = 2\na, c", []],
  ])("%s", (_, source, expected) => {
    expect(written(source)).toEqual(expected);
  });
});
