import numpy as np


def to_input(pixels, size):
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


def to_colours(logits, palette, height, width):
    labels = logits[0].argmax(axis=0)
    h, w = labels.shape
    labels = labels[np.ix_(np.arange(height) * h // height, np.arange(width) * w // width)]
    rgba = np.full((height, width, 4), 255, dtype=np.uint8)
    rgba[..., :3] = palette[labels]
    rgba[labels == 0, 3] = 0  # the background is clear
    return rgba
