// The recipes on the built package, against what NumPy made of their Python in fixtures/make.py.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { nd, type Tensor } from "ndidx";
import { decodeNpz } from "ndidx/npy";
import { describe, expect, it } from "vitest";
import { detect } from "../../examples/detections.mjs";
import { loudness, toFrames } from "../../examples/frames.mjs";
import { toColours, toInput } from "../../examples/image.mjs";
import { vertexNormals } from "../../examples/normals.mjs";
import { attend, sample } from "../../examples/sampling.mjs";
import { simulate } from "../../examples/simulation.mjs";

const fixture = (name: string) => decodeNpz(readFileSync(join(import.meta.dirname, `fixtures/${name}.npz`)));

/** Expects NumPy's dtype, shape and values. A tolerance is absolute, and only for what has a sum, exp, cos or log. */
function expectLike(actual: Tensor, expected: Tensor, tolerance = 0): void {
  expect([actual.dtype, actual.shape]).toEqual([expected.dtype, expected.shape]);
  const [ours, theirs] = [actual.toTypedArray(), expected.toTypedArray()];
  if (tolerance === 0) return expect(ours).toEqual(theirs);
  expect(Math.max(...Array.from(ours, (x: number, i) => Math.abs(x - theirs[i])))).toBeLessThanOrEqual(tolerance);
}

describe("image", () => {
  const { wide, tall, logits, palette, shrunk, enlarged, colours } = fixture("image");

  it("shrinks a wide ImageData", () => {
    const imageData = { data: Uint8ClampedArray.from(wide.toTypedArray()), height: 23, width: 37 };
    expectLike(toInput(imageData, 10), shrunk);
  });

  it("enlarges a tall image of three channels", () => {
    expectLike(toInput(tall, 12), enlarged);
  });

  it("colours a segmentation, with a tensor or nested arrays as the palette", () => {
    expectLike(toColours(logits, palette, 23, 37), colours);
    expectLike(toColours(logits, palette.toArray(), 23, 37), colours);
  });
});

describe("detections", () => {
  const { output, ...found } = fixture("detections");

  it.each([
    ["usual", undefined],
    ["loose", { minScore: 0.6, maxIou: 0.7 }],
    ["none", { minScore: 1 }],
  ])("keeps NumPy's boxes in its order: %s", (name, options) => {
    const result = detect(output, options);
    for (const key of ["boxes", "scores", "classes"]) expectLike(result[key], found[`${name}_${key}`]);
  });
});

describe("sampling", () => {
  const { q, k, v, keys, values, attended, logits, draws, settings, tokens } = fixture("sampling");

  it("fills the caches, and attends to what is in them", () => {
    const caches = [keys, values].map((cache) => nd`np.zeros_like(${cache})`);
    for (let pos = 0; pos < q.shape[0]; pos++) {
      const result = attend(...caches, pos, ...[q, k, v].map((x) => x.idx`[${pos}]`));
      expectLike(result, attended.idx`[${pos}]`, 1e-6);
    }
    expectLike(caches[0], keys);
    expectLike(caches[1], values);
  });

  it("picks NumPy's token for each draw", () => {
    const picked = settings
      .toArray()
      .map(([temperature, topK, topP], row) =>
        draws.toArray().map((draw) => BigInt(sample(logits.idx`[${row}]`, draw, { temperature, topK, topP }))),
      );
    expect(picked).toEqual(tokens.toArray());
  });
});

describe("simulation", () => {
  const { start, end, other_rates } = fixture("simulation");

  it("gives NumPy's bits on one thread", async () => {
    expectLike(await simulate(start, 25, { feed: 0.03, kill: 0.055, threads: 1 }), other_rates);
  });

  // The edges wrap around, so copies of a grid side by side evolve as the one does.
  it("gives NumPy's bits on a large grid with two threads", async () => {
    const result = await simulate(nd`np.tile(${start}, (20, 20))`, 60);
    expect(result.dtype).toBe("float32");
    expect(nd`bool(np.array_equal(${result}, np.tile(${end}, (20, 20))))`).toBe(true);
  });
});

describe("normals", () => {
  it("are NumPy's, and zero for a vertex in no face", () => {
    const { vertices, faces, normals } = fixture("normals");
    expectLike(vertexNormals(vertices, faces), normals, 2e-7);
    expect(vertexNormals(vertices, faces).idx`[-1]`.toArray()).toEqual([0, 0, 0]);
  });
});

describe("frames", () => {
  const { pcm, mono, stereo, decibels } = fixture("frames");

  it("cuts an Int16Array", () => {
    expectLike(toFrames(pcm.toTypedArray()), mono, 2e-7);
  });

  it("mixes two channels, and measures each frame", () => {
    const frames = toFrames(pcm, { channels: 2, size: 63, hop: 25 });
    expectLike(frames, stereo, 2e-7);
    expectLike(loudness(frames), decibels, 2e-5);
  });
});
