"""One batch of model runs, which is what a worker is given to do."""

import traceback
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from mcbook._core import _inputs
from mcbook._core._density import Batched
from mcbook._core._inputs import Array
from mcbook._core._moments import Moments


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
    attempt: str = "",
) -> Moments | Failure:
    """``attempt`` only makes the call unique: Dask remembers calls, and their failures."""
    x = _inputs.draws_from(inputs, n, np.random.default_rng(seed), "inputs")
    batched = Batched(model, vectorized, "model", shape=None)
    parts = []
    for part in [x] if vectorized else np.split(x, n):
        if isinstance(y := _outputs(batched, part), Failure):
            return y
        parts.append(y)
    if vectorized and seed.spawn_key[-1] == 0:
        batched.probe(x[:3])
        batched.probe_extremes(x, parts[0])
    return Moments.of(np.concatenate(parts), x)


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
