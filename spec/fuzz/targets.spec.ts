import { expect, it } from "vitest";
import { IndexingError } from "../../runtime/errors/error.js";
import { findingOf, loadTarget, TARGETS } from "../../scripts/fuzz/driver.js";

it.each(TARGETS)("fuzzing the %s throws nothing but IndexingErrors", async (name) => {
  const target = await loadTarget(name);
  for (let seed = 0; seed < 1500; seed++) expect(await findingOf(target, seed)).toBeUndefined();
});

it("takes any other error for a finding, which its seed replays", async () => {
  const failing = (random) => Promise.reject(new RangeError(`${random()}`));
  const finding = await findingOf(failing, 7);
  expect(finding).toMatchObject({ seed: 7, error: { name: "RangeError" } });
  expect(await findingOf(failing, 7)).toEqual(finding);
  expect((await findingOf(failing, 8)).error).not.toEqual(finding.error);
  expect(await findingOf(() => Promise.reject(new IndexingError("value", "refused")), 7)).toBeUndefined();
});
