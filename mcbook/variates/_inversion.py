"""The inverse transform: one uniform number in, one draw out."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._core import _inputs, _labels, _mixing
from mcbook._core._distributions import Atoms, frozen, is_discrete
from mcbook._core._inputs import Array, Seed
from mcbook._core._numbers import slack


def open_uniform(n: int, rng: Seed) -> Array:
    """Uniform draws that are never 0 or 1, where a quantile may be infinite."""
    n = _inputs.count(n)
    _inputs.fits_in_memory(n)
    return np.maximum(np.random.default_rng(rng).random(n), 2.0**-54)


def inverse_transform(quantile: Any, n: int, *, rng: Seed = None) -> Array:
    """Draw by applying a quantile function to uniform numbers.

    Parameters
    ----------
    quantile : callable or distribution
        The inverse of the distribution function, which takes an array; or a SciPy
        distribution.
    n : int
        The number of draws.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    ndarray, shape (n,)

    Examples
    --------
    >>> x = inverse_transform(lambda u: -np.log(1 - u), 100_000, rng=1)
    >>> print(f"{x.mean():.1f}")
    1.0
    """
    u, function = open_uniform(n, rng), getattr(frozen(quantile), "ppf", quantile)
    if not callable(function):
        raise TypeError(
            "quantile must be a function, or a distribution of one variable."
        )
    few = u[:3].copy()
    x = np.array(_inputs.finite(function(u), "Every quantile"))
    if x.shape != u.shape:
        raise ValueError(
            f"quantile must return one value for each u, not shape {x.shape} for {n}."
        )
    if function is quantile and _mixing.in_part(lambda: function(few), x[:3], x[:3]):
        _mixing.report("quantile", "It must treat each u on its own.")
    return x


def discrete(probabilities: ArrayLike, n: int, *, rng: Seed = None) -> Array:
    """Draw the indices 0, 1, ..., k - 1 with given probabilities.

    Parameters
    ----------
    probabilities : array_like, shape (k,)
        They must sum to one.
    n : int
        The number of draws.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    ndarray of int, shape (n,)

    Examples
    --------
    >>> discrete([0, 1, 0], 4, rng=1)
    array([1, 1, 1, 1])
    """
    p = _inputs.probabilities(probabilities, "probabilities")
    if p.ndim != 1:
        raise ValueError(f"probabilities must be one sequence, not of shape {p.shape}.")
    _labels.warn_if_renumbered(probabilities, "probabilities")
    cdf = np.cumsum(p)
    return np.searchsorted(cdf / cdf[-1], open_uniform(n, rng))


def tabulated(x: ArrayLike, cdf: ArrayLike, n: int, *, rng: Seed = None) -> Array:
    """Draw from a table of the distribution function, by linear interpolation.

    Parameters
    ----------
    x : array_like, shape (k,)
        Increasing points.
    cdf : array_like, shape (k,)
        The distribution function there. It must run from 0 to 1, to within 0.001;
        the draws are conditioned on lying within the table.
    n : int
        The number of draws.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    ndarray, shape (n,)

    Examples
    --------
    >>> x = tabulated([0, 1, 3], [0, 0.5, 1], 100_000, rng=1)
    >>> print(f"{np.median(x):.1f}")
    1.0
    """
    x, cdf = _labels.together(x=x, cdf=cdf)
    x, cdf = _inputs.increasing(x, "x"), _inputs.finite(cdf, "cdf")
    if cdf.shape != x.shape or np.diff(cdf).min() < -slack(1e-14, cdf):
        raise ValueError(
            "cdf must have one value for each x, and never fall. If you have a density, "
            "integrate it with scipy.integrate.cumulative_trapezoid."
        )
    if abs(cdf[0]) > 1e-3 or abs(cdf[-1] - 1) > 1e-3:
        raise ValueError(
            f"cdf must run from 0 to 1, not from {cdf[0]:.4g} to {cdf[-1]:.4g}. "
            "Extend the table, or normalise it."
        )
    cdf = np.maximum.accumulate(cdf)  # it may have fallen by rounding
    return np.interp(cdf[0] + (cdf[-1] - cdf[0]) * open_uniform(n, rng), cdf, x)


def truncated(dist: Any, low: float, high: float, n: int, *, rng: Seed = None) -> Array:
    """Draw from a distribution restricted to ``low <= x <= high``, without rejection.

    Probabilities are measured from the nearer tail and kept as logarithms, so the
    interval may be as far out as the distribution's ``logsf`` or ``logcdf`` reaches.

    Parameters
    ----------
    dist : distribution
        A SciPy distribution of one variable, continuous or discrete.
    low, high : float
        The ends of the interval. Either may be infinite.
    n : int
        The number of draws.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    ndarray, shape (n,)

    Examples
    --------
    >>> from scipy import stats
    >>> x = truncated(stats.norm(), 10, 11, 100_000, rng=1)
    >>> print(f"{x.mean():.2f}")
    10.10
    """
    dist = _inputs.univariate(dist, "dist", "logcdf", "logsf", "ppf", "isf", "support")
    low, high = _inputs.real(low, "low").item(), _inputs.real(high, "high").item()
    if not low < high:
        raise ValueError(f"low must be less than high, but they are {low} and {high}.")
    u, interval = open_uniform(n, rng), f"[{low:.15g}, {high:.15g}]"
    if isinstance(dist, Atoms):
        first, last = float(dist.number(low)), float(dist.number(high))
        return dist.atom(_invert(dist.integers, first, last, u, interval))
    return _invert(dist, low, high, u, interval)


def _invert(dist: Any, low: float, high: float, u: Array, interval: str) -> Array:
    """The quantiles u of a distribution restricted to an interval."""
    on_integers = is_discrete(dist)
    a, b = max(low, dist.support()[0]), min(high, dist.support()[1])
    if on_integers:
        if (dist.ppf(np.linspace(0.01, 0.99, 25)) % 1 > 0).any():
            raise ValueError(
                "dist has atoms that are not integers. List them, with their "
                "probabilities, in scipy.stats.rv_discrete(values=...)."
            )
        a, b = np.ceil(a) - 1, np.floor(b)  # the integers in (a, b]

    # A distribution function near 1 has lost its digits; the survival function has not.
    upper = dist.logsf(a) < np.log(0.5)
    log_tail, invert = (dist.logsf, dist.isf) if upper else (dist.logcdf, dist.ppf)
    with np.errstate(all="ignore"):
        log_a, log_b = log_tail(a), log_tail(b)
        if not (a < b and abs(log_a - log_b) > 0):
            raise ValueError(
                f"dist gives {interval} no probability, or too little for its "
                "logcdf and logsf to represent. Check the interval against its support."
            )
        goal = np.logaddexp(np.log1p(-u) + log_a, np.log(u) + log_b)
        x = np.clip(invert(np.exp(goal)), a, b)

        def is_wrong(x: Array) -> Array:
            if on_integers:
                return ~((log_tail(x - 1) - goal) * (log_tail(x) - goal) <= 0)
            # Measured as a share of the interval's probability.
            top = max(log_a, log_b)
            error = np.abs(np.exp(log_tail(x) - top) - np.exp(goal - top))
            return ~(error <= -1e-4 * np.expm1(-abs(log_a - log_b)))

        wrong = is_wrong(x) | ~np.isfinite(x)
        if wrong.any():  # the library's own inverse has run out of range
            sign = -1 if upper else 1
            x[wrong] = _bisect(lambda t: sign * log_tail(t), sign * goal[wrong], a, b)
            if is_wrong(x).any():
                raise ValueError(
                    f"The logcdf and logsf of dist are not accurate enough on {interval} "
                    "to invert. Use variates.rejection, which needs only logpdf."
                )
    return np.ceil(x).astype(int) if on_integers else x


def _bisect(rising: Callable[[Array], Array], goal: Array, a: float, b: float) -> Array:
    """The smallest float in [a, b] at which a rising function reaches each goal."""

    def order(bits: Array) -> Array:
        # Read as integers, floats are in order once the negative ones are reversed.
        return np.where(bits < 0, np.iinfo(np.int64).min - bits, bits)

    low, high = (order(np.full(len(goal), float(end)).view(np.int64)) for end in (a, b))
    for _ in range(64):
        middle = (low >> 1) + (high >> 1) + (low & high & 1)
        short = rising(order(middle).view(float)) < goal
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return order(high).view(float)
