"""XLA on the CPU, through `jax.jit`, on as many threads as the second argument says."""

import os
import sys

# XLA sizes its thread pool from this when it starts.
os.environ["PJRT_NPROC"] = sys.argv[2]

import jax
import jax.numpy as jnp

VERSION = jax.__version__

jax.config.update("jax_platforms", "cpu")
jax.config.update("jax_enable_x64", True)

# By the workload's name. The others run NumPy's text, with `np` bound to `jax.numpy`. A write gives its root's new value.
SPELLINGS = {
    "zero through a mask": "np.where(m, 0, a)",
    "histogram": "bins.at[at].add(w)",
    "row-wise add": "table.at[ids].add(dy)",
    "an image to a model's input": (
        "(img.transpose(2, 0, 1).astype(np.float32) / 255 - mean[:, None, None]) / (std[:, None, None] + 1)"
    ),
    "a stencil": (
        "v.at[1:-1, 1:-1].set("
        "a[1:-1, 1:-1] + 0.1 * (a[2:, 1:-1] + a[:-2, 1:-1] + a[1:-1, 2:] + a[1:-1, :-2] - 4 * a[1:-1, 1:-1]))"
    ),
    "corners of boxes": "y.at[:, :2].set(x[:, :2] - x[:, 2:] / 2)",
}


def load(job, arrays):
    *first, last = SPELLINGS.get(job["name"], job["numpy"]).split("; ")
    names = ", ".join(arrays)
    # The numbers are constants of the function, as the bounds of a slice have to be.
    scope = job["numbers"] | {"np": jnp}
    exec(f"def function({names}): {'; '.join([*first, f'return {last}'])}", scope)
    scope |= {name: jnp.array(array) for name, array in arrays.items()}
    # Donating the root lets XLA write to it in place.
    jitted = jax.jit(scope["function"], donate_argnums=0 if job["isWrite"] else ())
    try:
        jitted.trace(*(scope[name] for name in arrays))
    except jax.errors.NonConcreteBooleanIndexError:
        # The size of the result depends on the values.
        return None
    call = f"jitted({names}).block_until_ready()"
    # timeit runs the statement inside a function, where a plain assignment would make a local.
    statement = f"globals()[{next(iter(arrays))!r}] = {call}" if job["isWrite"] else call
    return statement, scope | {"jitted": jitted}
