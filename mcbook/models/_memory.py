"""Solve for many oscillators without holding all their responses at once."""

import numpy as np

from mcbook._core._inputs import Array

_SAMPLES_AT_ONCE = 2_000_000  # keeps the responses in memory to about 100 MB


def batches(oscillators: Array, steps: int) -> list[Array]:
    """The rows, in groups whose responses over that many steps fit in memory."""
    return np.array_split(oscillators, 1 + len(oscillators) * steps // _SAMPLES_AT_ONCE)
