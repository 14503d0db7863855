// An image to a model's input, and a segmentation to colours.
import { nd, tensor } from "ndidx";

/** The middle square of [height, width, 3 or 4] bytes, resized bilinearly and normalised, as [1, 3, size, size]. */
export function toInput(pixels, size) {
  return nd(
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
    { pixels, size },
  );
}

/** The colour of each pixel's best class in [1, classes, h, w] logits, as [height, width, 4] bytes. */
export function toColours(logits, palette, height, width) {
  return nd(
    `
    labels = logits[0].argmax(axis=0)
    h, w = labels.shape
    labels = labels[np.ix_(np.arange(height) * h // height, np.arange(width) * w // width)]
    rgba = np.full((height, width, 4), 255, dtype=np.uint8)
    rgba[..., :3] = palette[labels]
    rgba[labels == 0, 3] = 0  # the background is clear
    return rgba
    `,
    { logits, palette, height, width },
  );
}

if (globalThis.process && process.argv[1] === import.meta.filename) {
  // A red image with a green stripe and a blue one. In a browser, pass an ImageData.
  const pixels = nd("255 * np.eye(3, dtype=np.uint8)[np.tile(np.arange(48) // 16, (32, 1))]");
  const input = toInput(pixels, 8);
  console.log("input:", input.dtype, input.shape);

  // The input stands in for a model's logits, so a pixel's class is its strongest channel.
  const palette = tensor([[0, 0, 0], [0, 200, 0], [0, 0, 200]], { dtype: "uint8" }); // prettier-ignore
  console.log("a row of colours:", toColours(input, palette, 8, 8).idx`[0]`);
}
