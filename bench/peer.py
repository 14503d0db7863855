"""NumPy's side of the benchmark. It answers each line of JSON on standard input with one on standard output."""

import hashlib
import json
import sys
import timeit

import numpy as np

operands = {}


def version():
    return np.__version__


def create(folder, dtype, side, density):
    """Draws the operands, saves each as NAME.npy in the folder, and gives their names."""
    random = np.random.default_rng(0)
    operands.update(
        a=(100 * random.random((side, side))).astype(dtype),
        img=random.integers(256, size=(1080, 1920, 3), dtype=np.uint8),
        table=(100 * random.random((50_000, 256), dtype=np.float32)).astype(dtype),
        ids=random.integers(50_000, size=8192),
        cols=random.integers(side, size=side // 4),
        r=random.integers(side, size=side * side // 4),
        c=random.integers(side, size=side * side // 4),
        m=random.random((side, side)) < density,
        keep=random.random(side) < density,
        t=random.random((8, 5, 4), dtype=np.float32),
        three=np.array([3, 0, 2]),
        bins=np.zeros(65_536, dtype),
        at=random.integers(65_536, size=1_000_000),
        w=(100 * random.random(1_000_000)).astype(dtype),
        dy=(100 * random.random((8192, 256))).astype(dtype),
    )
    for name, array in operands.items():
        np.save(f"{folder}/{name}.npy", array)
    return list(operands)


def identify(result):
    return {"dtype": result.dtype.name, "shape": result.shape, "sha256": hashlib.sha256(result.tobytes()).hexdigest()}


def fingerprint(expression, numbers):
    return identify(eval(expression, operands | numbers))


def write(statement, target):
    """Runs a statement that changes the operand `target`, and gives that operand's fingerprint."""
    exec(statement, dict(operands, np=np))
    return identify(operands[target])


def time(expression, numbers, calls, milliseconds):
    """The mean milliseconds of one call, over batches of `calls` that take at least `milliseconds` together."""
    timer = timeit.Timer(expression, globals=dict(operands | numbers, np=np))
    spent = done = 0
    while spent < milliseconds:
        spent += 1000 * timer.timeit(calls)
        done += calls
    return spent / done


COMMANDS = {command.__name__: command for command in (version, create, fingerprint, write, time)}

for line in sys.stdin:
    name, *arguments = json.loads(line)
    print(json.dumps(COMMANDS[name](*arguments)), flush=True)
