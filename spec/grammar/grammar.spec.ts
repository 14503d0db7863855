import { Lexer } from "chevrotain";
import fc from "fast-check";
import { expect, it } from "vitest";
import { Grammar } from "../../grammar/rules.js";
import { scan, Space, WRITTEN } from "../../grammar/tokens.js";

it("has rules that pass Chevrotain's checks", () => {
  expect(() => new Grammar(true)).not.toThrow();
});

it("scans as Chevrotain's lexer does", () => {
  const lexer = new Lexer(WRITTEN, { positionTracking: "onlyOffset", safeMode: true });
  const brief = ({ tokenType, image, startOffset }) => [tokenType.name, image, startOffset];
  const texts = fc.string({ unit: fc.constantFrom(..."[](),:.…01xe_aé+-−~*/&|<>=!#$ \n") });
  const property = fc.property(texts, (text) => {
    const tokens = [];
    scan(text, 0, tokens);
    const expected = lexer.tokenize(text).tokens.filter(({ tokenType }) => tokenType !== Space);
    expect(tokens.map(brief)).toEqual(expected.map(brief));
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
