"""One batch of model runs, reduced to a few numbers that can be merged with others."""

import traceback
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mcbook._core import _inputs
from mcbook._core._density import Batched
from mcbook._core._inputs import Array


class Moments(NamedTuple):
    n: int = 0
    mean: Any = 0.0
    spread: Any = 0.0  # the root of the sum of squared deviations

    def merged(self, other: "Moments") -> "Moments":
        """Those of the two samples together, as in Chan, Golub and LeVeque (1983)."""
        if not self.n:
            return other
        if np.shape(other.mean) != np.shape(self.mean):
            raise ValueError("The model's outputs do not all have the same shape.")
        n, gap = self.n + other.n, other.mean - self.mean
        between = gap * np.sqrt(self.n * other.n / n)
        spread = np.hypot(np.hypot(self.spread, other.spread), between)
        return Moments(n, self.mean + gap * other.n / n, spread)


class Failure(NamedTuple):
    """Returned, not raised, since not every exception survives the trip from a worker."""

    point: Array
    reason: str


def run(
    model: Callable[..., Any],
    inputs: Any,
    n: int,
    vectorized: bool,
    seed: np.random.SeedSequence,
) -> Moments | Failure:
    x = _inputs.draws_from(inputs, n, np.random.default_rng(seed), "inputs")
    batched = Batched(model, vectorized, "model", shape=None)
    parts = []
    for part in [x] if vectorized else np.split(x, n):
        if isinstance(y := _outputs(batched, part), Failure):
            return y
        parts.append(y)
    if vectorized and seed.spawn_key[-1] == 0:
        batched.probe(x[:3])
    y = np.concatenate(parts)
    mean = y.mean(axis=0)
    return Moments(n, mean, np.hypot.reduce(y - mean, axis=0))


def _outputs(model: Batched, x: Array) -> Array | Failure:
    try:
        y = model(x)
    except Exception:
        reason = f"raised this error:\n\n{traceback.format_exc(limit=-3)}"
        if len(x) == 1:
            return Failure(x[0], reason)
        for half in np.array_split(x, 2):  # find the input at fault
            if isinstance(found := _outputs(model, half), Failure):
                return found
        return Failure(x, reason)
    finite: Any = np.isfinite(y).reshape(len(y), -1).all(axis=1)
    i = finite.argmin()
    return y if finite[i] else Failure(x[i], f"returned {_inputs.show(y[i])}.")
