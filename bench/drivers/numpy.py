"""NumPy, which runs a workload's text as it stands."""

import numpy as np

VERSION = np.__version__


def load(job, arrays):
    return job["numpy"], arrays | job["numbers"] | {"np": np}
