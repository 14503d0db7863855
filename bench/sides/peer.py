"""A side in Python. Its argument names the library's driver, and its commands are those of protocol.ts.

A driver has a `VERSION`, and a `load(job, arrays)` that gives the statement to time and the names that it uses, or None
if the library cannot do the job.
"""

import hashlib
import importlib
import json
import math
import os
import sys
import time
import timeit

IS_NUMPY = sys.argv[1] == "numpy"

sys.path.append(os.path.dirname(os.path.dirname(__file__)))
try:
    import numpy as np
    from operands import draw

    driver = importlib.import_module(f"drivers.{sys.argv[1]}")
except ImportError:
    # Whoever started this side reports that it stopped, and says what to install.
    sys.exit(1)

prepared = {}


def version():
    return driver.VERSION


def fingerprint_of(result):
    sha256 = hashlib.sha256(np.ascontiguousarray(result)).hexdigest()
    return {"dtype": result.dtype.name, "shape": result.shape, "bytes": result.nbytes, "sha256": sha256}


def is_close(result, reference):
    """For floats, the rule of `isClose` in runner.ts."""
    if result.dtype != reference.dtype or result.shape != reference.shape:
        return False
    if reference.dtype == np.uint8:
        # A float that is one rounding short of a whole number is truncated to the level below.
        distance = np.abs(result.astype(int) - reference)
        return distance.max(initial=0) <= 1 and np.count_nonzero(distance) <= distance.size / 1000
    return np.allclose(result, reference, rtol=0, atol=1e-5 * np.abs(reference).max(initial=0))


def settle(result, file):
    """NumPy saves its result as the reference. Another library's counts as the reference if it is close to it."""
    if IS_NUMPY:
        np.save(file, result.copy(order="C"))
        return result
    reference = np.load(file)
    return reference if is_close(result, reference) else result


def wait_until_idle():
    """A thread pool spins for a while after its last task, which would take a core from the next side's turn."""
    pause = 0.02
    for _ in range(100):
        before = time.process_time()
        time.sleep(pause)
        if time.process_time() - before < pause / 10:
            return
    raise RuntimeError("the library's threads keep running while it has nothing to do")


def prepare(job):
    prepared.clear()
    arrays = {name: np.load(file) for name, file in job["files"].items()}
    if job["transposed"] and "a" in arrays:
        arrays["a"] = arrays["a"].T
    loaded = driver.load(job, arrays)
    if loaded is None:
        return None
    statement, scope = loaded
    prepared.update(timer=timeit.Timer(statement, globals=scope), ms=job["turnMs"], calls=1)
    *first, last = statement.split("; ")
    start = time.perf_counter()
    exec("; ".join(first), scope)
    result = (exec if job["isWrite"] else eval)(last, scope)
    ms = 1000 * (time.perf_counter() - start)
    result = np.asarray(scope[next(iter(arrays))] if job["isWrite"] else result)
    if job.get("reference"):
        result = settle(result, job["reference"])
    return {"ms": ms, "fingerprint": fingerprint_of(result)}


def turn():
    """Short calls are timed in batches of half a millisecond, as in measure.ts."""
    spent = done = 0
    while spent < prepared["ms"]:
        spent += 1000 * prepared["timer"].timeit(prepared["calls"])
        done += prepared["calls"]
    prepared["calls"] = math.ceil(0.5 * done / spent)
    return spent / done


COMMANDS = {command.__name__: command for command in (version, draw, prepare, turn)}

for line in sys.stdin:
    name, *arguments = json.loads(line)
    answer = COMMANDS[name](*arguments)
    if not IS_NUMPY:
        wait_until_idle()
    print(json.dumps(answer), flush=True)
