"""Inference about an oscillator's stiffness, from a noisy record of its acceleration.

The oscillator has mass 1 and damping 0.1, starts from rest and is driven by a known force.
Each measured acceleration has independent standard normal noise.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._core import _inputs, _labels
from mcbook._core._inputs import Array, Seed
from mcbook.models import sdof
from mcbook.models._memory import batches
from mcbook.models._posterior import Posterior, normal_logpdf, under_normal_prior

__all__ = ["log_likelihood", "posterior", "simulate"]

_MASS, _DAMPING = 1.0, 0.1


def simulate(
    stiffness: float, steps: int, dt: float, force_sd: float, *, rng: Seed = None
) -> dict[str, Array]:
    """Make a synthetic record: its "time", white-noise "force" and "acceleration".

    Examples
    --------
    >>> simulate(0.8, 1000, 0.1, 1.0, rng=1)["acceleration"].shape
    (1000,)
    """
    k = _inputs.number(stiffness, "stiffness", positive=True)
    steps, rng = _inputs.count(steps, "steps"), np.random.default_rng(rng)
    force_sd = _inputs.number(force_sd, "force_sd", positive=True)
    _inputs.fits_in_memory(7, steps)
    force = force_sd * rng.standard_normal(steps)
    exact = sdof.response(force, dt, _MASS, _DAMPING, k).acceleration
    measured = exact + rng.standard_normal(steps)
    return {"time": dt * np.arange(steps), "force": force, "acceleration": measured}


def log_likelihood(
    stiffness: ArrayLike, force: ArrayLike, acceleration: ArrayLike, dt: float
) -> Any:
    """The log density of a record at each stiffness.

    A negative stiffness makes the oscillator unstable, and gets ``-inf``.

    Parameters
    ----------
    stiffness : float or array_like
    force, acceleration : array_like, shape (steps,)
        The record, at the times ``0, dt, 2 dt, ...``.
    dt : float
        The time step.

    Examples
    --------
    >>> log_likelihood([-1, 1], [0], [0], 0.1).round(4)
    array([   -inf, -0.9189])
    """
    force, acceleration = _labels.together(force=force, acceleration=acceleration)
    k, f = _inputs.finite(stiffness, "stiffness"), _inputs.finite(force, "force")
    measured = _inputs.finite(acceleration, "acceleration")
    if f.ndim != 1 or f.size == 0 or f.shape != measured.shape:
        raise ValueError(
            "force and acceleration must be sequences of the same length, not of shapes "
            f"{f.shape} and {measured.shape}."
        )
    result, stable = np.full(k.size, -np.inf), np.flatnonzero(k >= 0)
    for batch in batches(stable, f.size):
        exact = sdof.response(f, dt, _MASS, _DAMPING, k.flat[batch]).acceleration
        result[batch] = normal_logpdf(measured, exact, 1).sum(axis=-1)
    return result.reshape(k.shape)[()]


def posterior(
    force: ArrayLike,
    acceleration: ArrayLike,
    dt: float,
    *,
    prior_mean: float = 1.0,
    prior_sd: float = 0.1,
) -> Posterior:
    """The posterior of the stiffness under a normal prior, by quadrature.

    Examples
    --------
    >>> record = simulate(0.8, 500, 0.1, 50, rng=1)
    >>> print(f"{posterior(record['force'], record['acceleration'], 0.1).mean:.2f}")
    0.80
    """
    force, acceleration = _labels.together(force=force, acceleration=acceleration)
    f = _inputs.finite(force, "force").copy()
    measured = _inputs.finite(acceleration, "acceleration").copy()
    return under_normal_prior(
        lambda k: log_likelihood(k, f, measured, dt), prior_mean, prior_sd
    )
