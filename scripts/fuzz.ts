/** `npm run fuzz -- [expression|program|header|arg] [--seconds N] [--seed N]`. With no target, each runs in turn. */
import { randomInt } from "node:crypto";
import { inspect, parseArgs } from "node:util";
import { findingOf, loadTarget, TARGETS } from "./fuzz/driver.js";

const MAX_FINDINGS = 10;

/** A case that takes longer is a finding too. */
const MAX_SECONDS = 10;

/** Runs the cases from seed `first` on, and gives the number of findings. */
async function fuzz(name: string, first: number, seconds: number): Promise<number> {
  const target = await loadTarget(name);
  const start = performance.now();
  const elapsed = (): number => (performance.now() - start) / 1000;
  let [cases, findings] = [0, 0];
  console.log(`${name}: from seed ${first}`);
  do {
    const [seed, before] = [first + cases++, elapsed()];
    const found = await findingOf(target, seed);
    const finding = found ?? (elapsed() - before > MAX_SECONDS && { seed, error: `took over ${MAX_SECONDS} s` });
    if (!finding) continue;
    findings++;
    console.error(`${name} --seed ${finding.seed} --seconds 0\n${inspect(finding.error)}\n`);
  } while (elapsed() < seconds && findings < MAX_FINDINGS);
  console.log(`${name}: ${cases} cases in ${elapsed().toFixed(0)} s, ${findings} findings`);
  return findings;
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: { type: "string", default: "60" }, seed: { type: "string", default: `${randomInt(2 ** 31)}` } },
});
const [seconds, seed] = [Number(values.seconds), Number(values.seed)];
if (!(seconds >= 0) || !Number.isSafeInteger(seed) || !positionals.every((name) => TARGETS.includes(name))) {
  console.error(`usage: npm run fuzz -- [${TARGETS.join("|")}] [--seconds N] [--seed N]`);
  process.exit(2);
}
for (const name of positionals.length > 0 ? positionals : TARGETS) {
  if ((await fuzz(name, seed, seconds)) > 0) process.exitCode = 1;
}
