"""The series ``X[t] = a X[t - 1] + Z[t]``, and inference about its coefficient.

The noise Z and the start ``X[0]`` are standard normal. The start is not observed, so the
first observation has variance ``1 + a**2``.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from mcbook._core import _inputs
from mcbook._core._inputs import Array, Seed
from mcbook.models._posterior import Posterior, normal_logpdf, under_normal_prior

__all__ = ["log_likelihood", "posterior", "simulate"]


def simulate(a: float, steps: int, *, rng: Seed = None) -> Array:
    """Simulate the observations ``X[1], ..., X[steps]``.

    Examples
    --------
    >>> x = simulate(0.6, 100_000, rng=1)
    >>> print(f"{np.corrcoef(x[1:], x[:-1])[0, 1]:.1f}")
    0.6
    """
    a, steps = _inputs.number(a, "a"), _inputs.count(steps, "steps")
    _inputs.fits_in_memory(steps)
    z = np.random.default_rng(rng).standard_normal(steps + 1)
    return _inputs.finite(
        signal.lfilter([1], [1, -a], z)[1:], f"The series for a = {a}"
    )


def log_likelihood(a: ArrayLike, series: ArrayLike) -> Any:
    """The log density of a series, of shape (steps,), at each value of the coefficient.

    Examples
    --------
    >>> print(f"{log_likelihood(0, [0.0]):.4f}")
    -0.9189
    """
    a, x = _inputs.finite(a, "a"), _inputs.finite(series, "series")
    if x.ndim != 1 or x.size == 0:
        raise ValueError(
            f"series must be a sequence of numbers, not of shape {x.shape}."
        )
    before, after = x[:-1], x[1:]
    squares = after @ after - 2 * a * (after @ before) + a**2 * (before @ before)
    first = normal_logpdf(x[0], 0, np.sqrt(1 + a**2))
    return first - (squares + len(after) * np.log(2 * np.pi)) / 2


def posterior(
    series: ArrayLike, *, prior_mean: float = 0.5, prior_sd: float = 0.5
) -> Posterior:
    """The posterior of the coefficient under a normal prior, by quadrature.

    Examples
    --------
    >>> print(f"{posterior(simulate(-0.3, 100_000, rng=1)).mean:.1f}")
    -0.3
    """
    x = _inputs.finite(series, "series").copy()
    return under_normal_prior(lambda a: log_likelihood(a, x), prior_mean, prior_sd)
