"""How many threads the libraries for linear algebra start. They read that once, as NumPy loads them."""

import os

THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
"""The last is that of Apple's Accelerate, which cannot be limited in any other way."""


def default_to_one_thread() -> None:
    """Give linear algebra one thread, here and in the processes that this one starts, unless the user has chosen."""
    for variable in THREAD_VARIABLES:
        os.environ.setdefault(variable, "1")
