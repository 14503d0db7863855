import fc from "fast-check";
import { expect, it } from "vitest";
import { IndexingError } from "../../runtime/errors/error.js";
import { arange } from "../../src/api/index.js";
import { parse } from "../../src/parser/parse.js";
import { errorOf } from "./support.js";

it.each([
  ["", undefined, "empty"],
  ["a", "a", "name[...]"],
  ["a[0] + 1", "a[0] + 1", "name[...]"],
  ["a[0].shape[0]", "a[0].shape[0]", "name[...]"],
  ["(a)[0]", "(a)[0]", "name[...]"],
  ["(a[0])", "(a[0])", "name[...]"],
  ["None[0]", "None[0]", "name[...]"],
  ["[:, 0] + 1", "[:, 0] + 1", "name[...]"],
  ["1:2", ":", "outside the brackets"],
  ["a[0];", ";", "nd`…` runs whole lines"],
  ["a[0] = 1", "=", "nd`${a}[…] = …`"],
  ["a[0] += 1", "+=", "nd`${a}[…] = …`"],
  ["a[0\u200b]", "\u200b", "U+200B"],
  ["a[i😀]", "😀", "U+1F600"],
  ["a[1", "[", 'add "]"'],
  ["a[0]]", "]", "closes nothing"],
  ["a[(1]", "]", 'expected ")"'],
  ["a[]", "[]", "empty"],
  ["a[1 2]", "2", "comma"],
  ["a[1 (2)]", "(2)", "comma"],
  ["a[1,,2]", ",", "item is missing"],
  ["a[1 +]", "]", 'missing after "+"'],
  ["a[1 + * 2]", "*", 'missing before "*"'],
  ["a[/ 2]", "/", 'missing before "/"'],
  ["a[1:2:3:4]", ":", "two colons"],
  ["a[[1:2]]", ":", "slice(start, stop)"],
  ["a[..]", "..", '"..."'],
  ["a[1..3]", "1..3", "start:stop"],
  ["a[m && n]", "&&", "with &"],
  ["a[m || n]", "||", "with |"],
  ["a[!m]", "!", "with ~"],
  ["a[a === 1]", "===", "write =="],
  ["a[a !== 1]", "!==", "write !="],
  ["a[a ≥ 1]", "≥", "write >="],
  ["a[a = 1]", "=", "compare with =="],
  ["a[(a = 1)]", "=", "compare with =="],
  ["a['x']", "'x'", "string"],
  ["a[${…}]", "${…}", "tagged template"],
  ["a[a.strides]", "strides", "flat, oindex, vindex"],
  ["a[{'x': 1}]", "{'x': 1}", "write a list"],
  ["a[a.length]", "length", "len(x)"],
  ["a[tf.range(3)]", "tf.range", "newaxis"],
  ["a.oindex", "oindex", ".oindex[...]"],
  ["a[007]", "007", "leading zeros"],
  ["a[1__0]", "1__0", "underscore"],
  ["a[1_.5]", "1_.5", "underscore"],
  ["a[0x]", "0x", "digits are missing"],
  ["a[0b2]", "0b2", "not a valid number"],
  ["a[1e]", "1e", "not a valid number"],
  ["a[1n]", "1n", "drop the n"],
])("refuses %j at %j, and says %j", (source, place, words) => {
  const { code, span, message } = errorOf(() => parse(source));
  expect(code).toBe("syntax");
  expect(span && source.slice(...span)).toBe(place);
  expect(message.replace(`\n  ${source}\n`, "")).toContain(words);
});

// These are Python where the operands are scalars, so only their types decide.
it.each([
  ["a[m and m]", "syntax", "with &"],
  ["a[m or m]", "syntax", "with |"],
  ["a[not (m)]", "syntax", "with ~"],
  ["a[a > 1 & a < 5]", "syntax", "write (a > 1) & (a < 5)"],
  ["a[a < 1 | a > 5]", "syntax", "write (a < 1) | (a > 5)"],
  ["a[1 < a + n < 5]", "syntax", "write (1 < a + n) & (a + n < 5)"],
  ["a[n / 2]", "index-type", "//"],
])("refuses %j with the code %s, and says %j", (source, code, words) => {
  const error = errorOf(() => arange(3).idx(source, { m: [true, false, true], n: 2 }));
  expect(error.code).toBe(code);
  expect(error.message).toContain(words);
});

it("answers any text with a tree or a syntax error inside the text, and then parses as before", () => {
  const words = `[ ] ( ) , : . ... a np shape oindex None 1 0x _ - ~ < & = # \n ' \ud800`.split(" ");
  const before = parse("a[0]");
  const texts = fc.array(fc.constantFrom(" ", ...words), { maxLength: 8 }).map((parts) => parts.join(""));
  const sources = fc.oneof(
    texts,
    texts.map((text) => `a[${text}]`),
  );
  const property = fc.property(sources, (source) => {
    try {
      parse(source);
    } catch (error) {
      expect(error).toBeInstanceOf(IndexingError);
      expect(error.code).toBe("syntax");
      const [start, end] = error.span ?? [0, 0];
      expect(0 <= start && start <= end && end <= source.length).toBe(true);
    }
    expect(parse("a[0]")).toEqual(before);
  });
  fc.assert(property, { seed: 1, numRuns: 5000 });
});
