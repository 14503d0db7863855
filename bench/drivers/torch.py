"""PyTorch in eager mode, on as many threads as the second argument says."""

import sys

import torch

VERSION = torch.__version__

torch.set_num_threads(int(sys.argv[2]))
torch.set_grad_enabled(False)

# By the workload's name. The others run NumPy's text, with `np` bound to `torch`.
SPELLINGS = {
    "crop": "a[k:-k, k:-k].contiguous()",
    "every second row and column": "a[::2, ::2].contiguous()",
    "RGB to BGR": "img.flip(-1)",
    "one channel": "img[..., 2].contiguous()",
    "rows by id": "table.index_select(0, ids)",
    "columns by id": "a.index_select(1, cols)",
    # A flip copies, so it comes after the columns are picked.
    "chain": "a.index_select(1, cols).flip(0)[keep]",
    "zero through a mask": "a.masked_fill_(m, 0)",
    "histogram": "bins.scatter_add_(0, at, w)",
    "row-wise add": "table.index_add_(0, ids, dy)",
    "an image to a model's input": (
        "(img.permute(2, 0, 1).contiguous().float() / 255 - mean[:, None, None]) / (std[:, None, None] + 1)"
    ),
    "embeddings": "torch.nn.functional.embedding(ids, table) + place",
    # `argmax` is several times slower along an axis that is not the last.
    "a segmentation to colours": "colours[logits.max(0).indices]",
    "softmax": "torch.softmax(x / 8, 1)",
    "layer norm": "torch.nn.functional.layer_norm(x, gain.shape, gain, eps=1e-5)",
    "standard scores of columns": "(x - x.mean(0)) / x.std(0, correction=0)",
    # NumPy computes this in float64, where PyTorch would choose float32.
    "grey from RGB": (
        "(0.299 * img[..., 0].double() + 0.587 * img[..., 1].double() + 0.114 * img[..., 2].double()).byte()"
    ),
    "a model's output to pixels": "(x.permute(1, 2, 0) * 3.5 - 20).clamp(0, 255).byte()",
    "confident detections": "p[p[:, 4:].amax(1) > 98]",
}


def load(job, arrays):
    # A clone keeps the strides, and lies in storage that PyTorch has aligned.
    tensors = {name: torch.from_numpy(array).clone() for name, array in arrays.items()}
    return SPELLINGS.get(job["name"], job["numpy"]), tensors | job["numbers"] | {"np": torch, "torch": torch}
