"""Draws the operands, which every side then loads from the same files."""

import math
import os
import zlib

import numpy as np


def recipes(dtype, pixels, indices, side, density, **_):
    """For each array: its shape, its dtype, and the bound of its whole numbers or its share of true elements."""
    scale = (side / 2048) ** 2
    width = min(side, 256)
    rows, ids = (math.ceil(count * scale * 256 / width) for count in (50_000, 8192))
    bins, samples = math.ceil(65_536 * min(scale, 1)), math.ceil(1_000_000 * scale)
    return {
        "a": ((side, side), dtype, 100),
        "img": ((math.ceil(1080 * side / 2048), math.ceil(1920 * side / 2048), 3), pixels, 256),
        "table": ((rows, width), dtype, 100),
        "ids": ((ids,), indices, rows),
        "cols": ((side // 4,), indices, side),
        "r": ((side * side // 4,), indices, side),
        "c": ((side * side // 4,), indices, side),
        "m": ((side, side), "bool", density),
        "keep": ((side,), "bool", density),
        "t": ((8, 5, 4), "float32", 100),
        "three": ((3,), indices, 4),
        "u": ((100,), "float32", 100),
        "v": ((100,), "float32", 100),
        "bins": ((bins,), dtype, 1),
        "at": ((samples,), indices, bins),
        "w": ((samples,), dtype, 100),
        "dy": ((ids, width), dtype, 100),
    }


def draw(folder, data, names, own=None):
    """Values are whole, so that sums are exact in any order. An array that is already in the folder is kept."""
    known, files = own or recipes(**data), {}
    for name in filter(known.__contains__, names):
        shape, dtype, bound = known[name]
        files[name] = os.path.join(folder, "-".join(map(str, (name, *shape, dtype, bound))) + ".npy")
        if os.path.exists(files[name]):
            continue
        random = np.random.default_rng(zlib.crc32(name.encode()))
        if dtype == "bool":
            array = random.random(shape, np.float32) < bound
        else:
            array = random.integers(bound, size=shape, dtype=np.min_scalar_type(bound - 1)).astype(dtype)
        np.save(files[name], array)
    return files
