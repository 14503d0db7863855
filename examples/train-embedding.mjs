// Trains an embedding table with sparse gradients. Stop it at any time: the next run resumes from the last checkpoint.
//
//   node examples/train-embedding.mjs checkpoints 200
//   node examples/train-embedding.mjs checkpoints 400
import { join } from "node:path";
import { tensor } from "ndidx";
import { latestCheckpoint, Saver } from "ndidx/node";
import { Variable } from "ndidx/tf";

const [folder = "checkpoints", lastStep = "400"] = process.argv.slice(2);
const [WORDS, WIDTH, TOPICS, BATCH, RATE, SAVE_EVERY] = [1000, 8, 10, 64, 0.25, 50];

/** Numbers in [0, 1). Each step has its own seed, so a resumed run draws the batches of an unbroken one. */
function random(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => (state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32;
}

const initial = Float32Array.from({ length: WORDS * WIDTH }, random(-1));
const table = new Variable(tensor(initial, { shape: [WORDS, WIDTH] }), { name: "table" });
const globalStep = new Variable(0, { name: "step", dtype: "int32" });

/** Draws pairs of words with the same topic, moves their rows together, and gives their mean squared distance. */
function train(step) {
  const next = random(step);
  const wordOf = (topic) => topic + TOPICS * Math.floor((next() * WORDS) / TOPICS);
  const pairs = Array.from({ length: BATCH }, (_, i) => [wordOf(i % TOPICS), wordOf(i % TOPICS)]);

  const rows = table.at`[${pairs}]`;
  const vectors = rows.get(); // [BATCH, 2, WIDTH]
  // The gradient of half the squared distance is each vector less its partner.
  const dy = vectors.at`[...]`.sub(vectors.idx`[:, ::-1]`);
  table.scatterSub(rows.vjp(dy.at`[...]`.mul(RATE), { sparse: true }));
  return dy.toTypedArray().reduce((sum, x) => sum + x * x, 0) / (2 * BATCH);
}

const saver = new Saver([table, globalStep], { maxToKeep: 3 });
const latest = await latestCheckpoint(folder);
if (latest) {
  await saver.restore(latest);
  console.log(`resumed from ${latest}`);
}

for (let step = globalStep.readValue().item() + 1; step <= Number(lastStep); step++) {
  const loss = train(step);
  globalStep.assign(step);
  if (step % SAVE_EVERY === 0 || step === Number(lastStep)) {
    const path = await saver.save(join(folder, "model"), { globalStep });
    console.log(`step ${step}: loss ${loss.toPrecision(3)}, saved ${path}`);
  }
}
