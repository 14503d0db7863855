/** One program of each recipe in `examples/`, word for word, with operands that are small enough to draw. */
import { example, type Example } from "./examples.js";
import { SAMPLE } from "./messages.js";

export interface Recipe extends Example {
  /** In `examples/`. */
  readonly file: string;
}

/** `text` is laid out as in the file: on lines of its own, and indented by four spaces. */
function recipe(title: string, file: string, text: string, operands: Record<string, string>): Recipe {
  return { ...example(title, text.replace(/^ {4}/gm, "").trim(), operands), file };
}

/** Plain JSON would be float64, in which a device does not compute. */
function float32(shape: readonly number[], values: string): string {
  return `{"values": ${values}, "dtype": "float32", "shape": [${shape.join(", ")}]}`;
}

export const RECIPES: readonly Recipe[] = [
  recipe(
    "Image",
    "image.mjs",
    `
    h, w = pixels.shape[:2]
    side = min(h, w)
    top, left = (h - side) // 2, (w - side) // 2
    square = pixels[top : top + side, left : left + side, :3].astype(np.float32) / 255

    at = np.clip((np.arange(size, dtype=np.float32) + 0.5) * side / size - 0.5, 0, side - 1)
    lo = np.floor(at).astype(int)
    hi = np.minimum(lo + 1, side - 1)
    t = (at % 1)[:, None]
    rows = square[lo] * (1 - t[:, None]) + square[hi] * t[:, None]
    x = rows[:, lo] * (1 - t) + rows[:, hi] * t

    mean = np.array([0.485, 0.456, 0.406], dtype=np.float32)
    std = np.array([0.229, 0.224, 0.225], dtype=np.float32)
    return np.ascontiguousarray(((x - mean) / std).transpose(2, 0, 1)[np.newaxis])
    `,
    { pixels: SAMPLE, size: "3" },
  ),
  recipe(
    "Detections",
    "detections.mjs",
    `
    rows = output[0].T
    rows = rows[rows[:, 4:].max(axis=1) > min_score]
    scores, classes = rows[:, 4:].max(axis=1), rows[:, 4:].argmax(axis=1)
    centres, sizes = rows[:, :2], rows[:, 2:4]
    boxes = np.hstack([centres - sizes / 2, centres + sizes / 2])
    return boxes, scores, classes
    `,
    {
      output: float32(
        [1, 6, 3],
        "[[[50, 52, 200], [50, 51, 120], [40, 40, 20], [60, 58, 20], [0.8, 0.1, 0.1], [0.1, 0.9, 0.2]]]",
      ),
      min_score: "0.25",
    },
  ),
  recipe(
    "Attention cache",
    "sampling.mjs",
    `
    keys[:, pos], values[:, pos] = k, v
    scores = np.einsum("hd,htd->ht", q, keys[:, : pos + 1]) / math.sqrt(q.shape[-1])
    weights = np.exp(scores - scores.max(axis=-1, keepdims=True))
    weights /= weights.sum(axis=-1, keepdims=True)
    return np.einsum("ht,htd->hd", weights, values[:, : pos + 1])
    `,
    {
      keys: "float32[2,3,2]",
      values: "float32[2,3,2]",
      pos: "1",
      q: float32([2, 2], "[[1, 0], [0, 0]]"),
      k: float32([2, 2], "[[0, 1], [1, 0]]"),
      v: float32([2, 2], "[[20, 30], [40, 50]]"),
    },
  ),
  recipe(
    "Sampling",
    "sampling.mjs",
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
    {
      logits: float32([8], "[0.5, 2, -1, 1.5, 0, 1, -2, 1.8]"),
      top_k: "5",
      top_p: "0.9",
      temperature: "0.8",
      draw: "0.6",
    },
  ),
  recipe(
    "Simulation",
    "simulation.mjs",
    `
    lap_u = np.roll(u, 1, 0) + np.roll(u, -1, 0) + np.roll(u, 1, 1) + np.roll(u, -1, 1) - 4 * u
    lap_v = np.roll(v, 1, 0) + np.roll(v, -1, 0) + np.roll(v, 1, 1) + np.roll(v, -1, 1) - 4 * v
    uvv = u * v * v
    u += 0.16 * lap_u - uvv + feed * (1 - u)
    v += 0.08 * lap_v + uvv - (feed + kill) * v
    `,
    {
      u: float32([3, 4], "[[1, 1, 1, 1], [1, 0.5, 1, 1], [1, 1, 1, 1]]"),
      v: float32([3, 4], "[[0, 0, 0, 0], [0, 0.25, 0, 0], [0, 0, 0, 0]]"),
      feed: "0.035",
      kill: "0.06",
    },
  ),
  recipe(
    "Normals",
    "normals.mjs",
    `
    a, b, c = vertices[faces].transpose(1, 0, 2)
    face_normals = np.cross(b - a, c - a)  # as long as twice the face's area
    normals = np.zeros_like(vertices)
    np.add.at(normals, faces, face_normals[:, None])
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    return np.divide(normals, lengths, out=np.zeros_like(normals), where=lengths > 0)
    `,
    {
      vertices: float32([4, 3], "[[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]]"),
      faces: "[[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]",
    },
  ),
  recipe(
    "Frames",
    "frames.mjs",
    `
    x = pcm.reshape(-1, channels).mean(axis=1, dtype=np.float32) / 32768
    x = np.append(x[0], x[1:] - 0.97 * x[:-1])  # pre-emphasis
    x = np.pad(x, size // 2, mode="reflect")
    frames = np.lib.stride_tricks.sliding_window_view(x, size)[::hop]
    return frames * np.hanning(size).astype(np.float32)
    `,
    { pcm: "[0, 16384, 0, -16384, 0, 8192, 0, -8192]", channels: "1", size: "5", hop: "2" },
  ),
];
