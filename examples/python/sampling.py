import math

import numpy as np


def attend(keys, values, pos, q, k, v):
    keys[:, pos], values[:, pos] = k, v
    scores = np.einsum("hd,htd->ht", q, keys[:, : pos + 1]) / math.sqrt(q.shape[-1])
    weights = np.exp(scores - scores.max(axis=-1, keepdims=True))
    weights /= weights.sum(axis=-1, keepdims=True)
    return np.einsum("ht,htd->hd", weights, values[:, : pos + 1])


def sample(logits, draw, temperature=1, top_k=40, top_p=0.9):
    top_k = min(top_k, len(logits))
    ids = np.argpartition(logits, -top_k)[-top_k:]
    ids = ids[np.argsort(-logits[ids])]
    probs = np.exp((logits[ids] - logits.max()) / temperature)
    probs /= probs.sum()

    cumulative = np.cumsum(probs, dtype=np.float64)
    cumulative = cumulative[: np.searchsorted(cumulative, top_p) + 1]
    return int(ids[np.searchsorted(cumulative, draw * cumulative[-1])])
