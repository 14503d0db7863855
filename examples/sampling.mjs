// Top-k and top-p sampling, with a cache of keys and values.
import { nd, zeros } from "ndidx";

/** Stores a token's [heads, dim] key and value in the [heads, length, dim] caches, and attends to all up to `pos`. */
export function attend(keys, values, pos, q, k, v) {
  return nd(
    `
    keys[:, pos], values[:, pos] = k, v
    scores = np.einsum("hd,htd->ht", q, keys[:, : pos + 1]) / math.sqrt(q.shape[-1])
    weights = np.exp(scores - scores.max(axis=-1, keepdims=True))
    weights /= weights.sum(axis=-1, keepdims=True)
    return np.einsum("ht,htd->hd", weights, values[:, : pos + 1])
    `,
    { keys, values, pos, q, k, v },
  );
}

/** A token from the fewest of the `topK` likeliest that hold `topP` of their probability. `draw` is in [0, 1). */
export function sample(logits, draw, { temperature = 1, topK = 40, topP = 0.9 } = {}) {
  return nd(
    `
    top_k = min(top_k, len(logits))
    ids = np.argpartition(logits, -top_k)[-top_k:]
    ids = ids[np.argsort(-logits[ids])]
    probs = np.exp((logits[ids] - logits.max()) / temperature)
    probs /= probs.sum()

    cumulative = np.cumsum(probs, dtype=np.float64)
    cumulative = cumulative[: np.searchsorted(cumulative, top_p) + 1]
    return int(ids[np.searchsorted(cumulative, draw * cumulative[-1])])
    `,
    { logits, draw, temperature, top_k: topK, top_p: topP },
  );
}

if (globalThis.process && process.argv[1] === import.meta.filename) {
  // An untrained model of 50 tokens, with 2 heads of 4 numbers.
  const table = nd("np.sin(np.arange(400, dtype=np.float32) ** 2).reshape(50, 2, 4)");
  const [keys, values] = [zeros([2, 12, 4], "float32"), zeros([2, 12, 4], "float32")];
  const tokens = [7];
  for (let pos = 0; pos < 12; pos++) {
    const x = table.idx`[${tokens[pos]}]`;
    const logits = nd`np.tensordot(${table}, ${attend(keys, values, pos, x, x, x)})`;
    tokens.push(sample(logits, Math.random(), { temperature: 0.8, topK: 10 }));
  }
  console.log("tokens:", tokens.join(" "));
}
