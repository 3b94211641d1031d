"""Points that fill the unit cube evenly, with error bars from independent copies."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from scipy.stats import qmc

from mcbook._core import _doubts, _inputs
from mcbook._core._density import apply
from mcbook._core._inputs import Seed
from mcbook._core._moments import Moments
from mcbook.estimation import Estimate, _as_probability, _average

_ALIKE = (
    "Every design gave the same average, so their spread gives no error bar. If h has "
    "steps, all may have missed the same sliver: use more replicates."
)


def latin_hypercube(
    h: Callable[..., Any],
    d: int,
    n: int,
    *,
    replicates: int = 10,
    vectorized: bool = False,
    rng: Seed = None,
) -> Estimate:
    """Estimate the mean of ``h(U)`` over the unit cube from Latin hypercube designs.

    The points of one design are dependent, so the standard error comes from the spread
    between independent designs. It takes ``n * replicates`` model runs.

    If ``h`` is unbounded on one side, a design's error is skewed, and an interval from ten
    of them covers less often than it should. More replicates help, but slowly.

    Parameters
    ----------
    h : callable
        A function of a point of shape (d,). For other inputs than uniform ones, let it
        apply their quantile functions first.
    d : int
        The number of inputs.
    n : int
        The number of points in each design.
    replicates : int
        The number of designs.
    vectorized : bool
        Whether ``h`` takes a whole design, of shape (n, d).
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    Estimate

    Examples
    --------
    >>> print(f"{latin_hypercube(sum, 3, 200, rng=1).value:.3f}")
    1.500
    """
    return _replicated(qmc.LatinHypercube, h, d, n, replicates, vectorized, rng)


def quasi_monte_carlo(
    h: Callable[..., Any],
    d: int,
    n: int,
    *,
    replicates: int = 10,
    vectorized: bool = False,
    rng: Seed = None,
) -> Estimate:
    """Estimate the mean of ``h(U)`` over the unit cube from scrambled Sobol' points.

    The arguments are those of `latin_hypercube`, except that n must be a power of two. Put
    the inputs that matter most first.

    Returns
    -------
    Estimate

    Examples
    --------
    >>> print(f"{quasi_monte_carlo(np.prod, 2, 1024, rng=1).value:.3f}")
    0.250
    """
    n = _inputs.count(n)
    if n & (n - 1):
        raise ValueError(
            f"Sobol' points are balanced only in powers of two. Use n = "
            f"{2 ** (n.bit_length() - 1)} or {2 ** n.bit_length()}, not {n}."
        )
    # With SciPy's 30 bits a point is now and then exactly 0, whose quantile is infinite.
    return _replicated(
        partial(qmc.Sobol, bits=53), h, d, n, replicates, vectorized, rng
    )


def _replicated(
    engine: Callable[..., Any],
    h: Callable[..., Any],
    d: int,
    n: int,
    replicates: int,
    vectorized: bool,
    rng: Seed,
) -> Estimate:
    d, n = _inputs.count(d, "d"), _inputs.count(n)
    replicates = _inputs.count(replicates, "replicates", minimum=2)
    _inputs.fits_in_memory(3, n, d)
    # Seeds of their own: SciPy would spawn from a generator without advancing it.
    seeds = np.random.default_rng(rng).integers(2**63, size=replicates)
    means, total = [], Moments()
    for seed in seeds:
        design = Moments.of(apply(h, engine(d, rng=seed).random(n), vectorized))
        means.append(design.mean)
        total = total.merged(design)
    result, indicator = _average(np.array(means)), total.is_indicator()
    alike = (result.stderr <= 1e-15 * np.abs(result.value)) & (total.spread > 0)
    _doubts.warn(total.doubt() or (_ALIKE if np.any(alike & ~indicator) else None))
    return _as_probability(replace(result, n=total.n), indicator, total.n)
