import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import * as binaries from "../../../runtime/simd/binaries.js";
import { binariesSource } from "../../../scripts/simd-binaries.js";

it("has the binaries that `npm run build:simd` makes from the sources", () => {
  expect(readFileSync(new URL("../../../runtime/simd/binaries.ts", import.meta.url), "utf8")).toBe(binariesSource());
});

it.each(Object.entries(binaries))("keeps %s within the 4 KB that any browser compiles synchronously", (_, hex) => {
  expect(WebAssembly.validate(Buffer.from(hex, "hex"))).toBe(true);
  expect(hex.length / 2).toBeLessThan(4096);
});
