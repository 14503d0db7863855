// What workspaces leave behind. Each case is a process of its own, on the built package.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { expect, it } from "vitest";
import { describeWith } from "../support/needs.js";
import { project } from "../support/project.js";

const MB = 2 ** 20;

const PRELUDE = `
import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { nd } from "ndidx";
import { workspace } from "ndidx/workspace";

/** A weak reference to the buffer of each workspace that used() has made. */
const buffers = [];

function levels() {
  const status = readFileSync("/proc/self/status", "utf8");
  const field = (name) => Number(status.match(new RegExp(name + ":\\\\s+(\\\\d+)"))[1]);
  gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return {
    memories: buffers.filter((buffer) => buffer.deref()).length,
    threads: field("Threads"),
    space: field("VmSize") * 1024,
    resident: field("VmRSS") * 1024,
    heap: heapUsed + arrayBuffers,
  };
}

/** Prints how far the levels have risen, once they are within the bounds or have had long enough to fall. */
async function report(before, bounds) {
  for (let tries = 0; ; tries++) {
    const now = levels();
    const over = Object.keys(bounds).map((name) => [name, now[name] - before[name]]).filter(([name, rise]) => rise > bounds[name]);
    if (over.length === 0 || tries === 200) return console.log(JSON.stringify(Object.fromEntries(over)));
    await setTimeout(50);
  }
}

/** A workspace that has done a job, large enough to be shared, on 1 MB of its own. */
async function used(threads) {
  const w = await workspace({ bytes: 2 ** 21, threads });
  if (w.threads !== threads) throw new Error("a worker did not start");
  const a = w.zeros(2 ** 19, "int16");
  nd\`\${a} += 1\`;
  buffers.push(new WeakRef(a.data.buffer));
  return { w, a };
}
`;

/** The levels that `work` raises by more than their bounds, after `warmUp`. */
function excessOf(warmUp, work, bounds) {
  const main = `${PRELUDE}
    await (async () => { ${warmUp} })();
    const before = { ...levels(), memories: 0 };
    await (async () => { ${work} })();
    await report(before, ${JSON.stringify(bounds)});`;
  const options = { cwd: project({ "main.mjs": main }), encoding: "utf8", timeout: 170_000 } as const;
  return JSON.parse(execFileSync(process.execPath, ["--expose-gc", "main.mjs"], options));
}

/** A memory reserves up to 10 GB of addresses, and the allocator keeps a little for each thread that there has been. */
const BOUNDS = { memories: 0, threads: 0, space: 32 * 1024 * MB, resident: 150 * MB, heap: 4 * MB };

describeWith(existsSync("/proc/self/status"), "Linux's /proc")("nothing is left", { timeout: 180_000 }, () => {
  // A worker takes 30 ms to start, so there are fewer with two threads.
  it.each([
    [1000, 1],
    [50, 2],
  ])("of %i disposed workspaces with %i threads, even if they are held", (count, threads) => {
    const work = `
      for (let k = 0; k < ${count}; k++) {
        held.push((await used(${threads})).w);
        held[k].dispose();
      }`;
    expect(excessOf("globalThis.held = []; (await used(1)).w.dispose();", work, BOUNDS)).toEqual({});
  });

  it("of workspaces that are dropped with no dispose", () => {
    const work = "for (let k = 0; k < 10; k++) await used(2);";
    expect(excessOf("(await used(1)).w.dispose();", work, BOUNDS)).toEqual({});
  });

  it("of a million scopes, whose results all have one address", () => {
    const warmUp = `
      const w = await workspace({ bytes: 2 ** 16 });
      const a = w.tensor([1, 2, 3, 4]);
      console.warn = (warning) => { throw new Error(warning); };
      const addressOf = ({ data }) => (data.buffer === a.data.buffer ? data.byteOffset : NaN);
      const scope = () => w.scope(() => addressOf(nd\`\${a} * 2\`));
      const first = scope();
      globalThis.scopes = (count) => {
        for (let k = 0; k < count; k++) if (scope() !== first) throw new Error("a result lies elsewhere");
      };
      scopes(50_000);`;
    expect(excessOf(warmUp, "scopes(1_000_000);", { resident: 64 * MB, heap: 2 * MB })).toEqual({});
  });
});
