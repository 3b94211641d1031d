"""How much Markov chains have told us, and whether they agree.

Every function takes draws of shape (draw,), (chain, draw) or (chain, draw, dim), from
independent chains, and gives one answer per coordinate. Chains that never move, or have
fewer than 10 draws, give NaN and a warning. A chain that is stuck while the others move,
or is a copy of another, gets a warning too.

`ess`, `mcse` and `autocorrelation_time` use Geyer's rule, as Stan and ArviZ do. It assumes
a reversible chain, and can be far out if the autocorrelations oscillate. `chain_mean`
does not assume that.
"""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._core import _doubts, _inputs
from mcbook._core._inputs import Array
from mcbook.diagnostics import _averages, _convergence
from mcbook.estimation import Estimate

__all__ = [
    "autocorrelation",
    "autocorrelation_time",
    "chain_mean",
    "ess",
    "mcse",
    "rhat",
]


def autocorrelation(draws: ArrayLike, max_lag: int | None = None) -> Array:
    """The correlation between draws that are 0, 1, 2, ... steps apart.

    Each chain is centred on its own mean, and the chains' autocovariances are averaged.

    Parameters
    ----------
    draws : array_like, shape (draw,), (chain, draw) or (chain, draw, dim)
    max_lag : int, optional
        The last lag. The default is the length of a chain, less one.

    Returns
    -------
    ndarray, shape (max_lag + 1,) or (max_lag + 1, dim)

    Examples
    --------
    >>> autocorrelation([0, 1] * 50, 2).round(2)
    array([ 1.  , -0.99,  0.98])
    """
    x = _as_chains(draws)
    n = x.shape[1]
    last = n - 1 if max_lag is None else _inputs.count(max_lag, "max_lag", minimum=0)
    if last >= n:
        raise ValueError(f"Chains of {n} draws have no lag {last}. Lower max_lag.")
    reach = np.ptp(x, axis=1).max(axis=0)
    if n < _convergence.FEWEST_DRAWS:
        reach = reach * 0
    if (reach == 0).any():
        _doubts.warn(_convergence.undefined(n))
    covariance = _convergence.autocovariance(x / np.where(reach > 0, reach, np.nan))
    return covariance[: last + 1] / covariance[0]


def ess(draws: ArrayLike, method: str = "bulk") -> Any:
    """The effective sample size: how many independent draws the chains are worth.

    Chains that alternate can be worth more than their length N; the answer is capped at
    ``N log10(N)``.

    Parameters
    ----------
    draws : array_like, shape (draw,), (chain, draw) or (chain, draw, dim)
    method : {"bulk", "tail", "mean"}
        For the centre of the distribution, from ranks; for the worse of the 5% and 95%
        quantiles; or for the mean.

    Returns
    -------
    float or ndarray, shape (dim,)

    Examples
    --------
    Independent draws, each repeated ten times, are worth a tenth of their number.

    >>> x = np.random.default_rng(1).normal(size=(4, 5000)).repeat(10, axis=1)
    >>> print(f"{ess(x) / x.size:.1f}")
    0.1
    """
    _inputs.one_of(method, "method", "bulk", "tail", "mean")
    statistic = getattr(_convergence, f"ess_{method}")
    return _convergence.each_coordinate(_as_chains(draws), [statistic], False)[0]


def mcse(draws: ArrayLike) -> Any:
    """The Monte Carlo standard error of the mean: ``sd / sqrt(ess(draws, "mean"))``.

    Parameters
    ----------
    draws : array_like, shape (draw,), (chain, draw) or (chain, draw, dim)

    Returns
    -------
    float or ndarray, shape (dim,)

    Examples
    --------
    >>> print(f"{mcse(np.random.default_rng(1).normal(size=10_000)):.2f}")
    0.01
    """
    x = _as_chains(draws)
    return _convergence.each_coordinate(x, [_convergence.mcse], False)[0]


def chain_mean(draws: ArrayLike) -> Estimate:
    """The average of all the draws, with an error that allows for autocorrelation.

    It is `mcbook.estimate` for chains that you have run yourself. The standard error comes
    from an autoregression, so the chains need not be reversible. It warns if they are
    worth too few draws, or if the values have a heavy tail.

    Parameters
    ----------
    draws : array_like, shape (draw,), (chain, draw) or (chain, draw, dim)

    Examples
    --------
    >>> x = np.random.default_rng(1).normal(size=10_000).repeat(10)
    >>> print(f"{chain_mean(x).stderr:.2f}")
    0.01
    """
    result, doubts = _averages.average(_as_chains(draws), interacting=False)
    _doubts.warn(next(filter(None, doubts), None))
    return result


def autocorrelation_time(draws: ArrayLike) -> Any:
    """How many draws are worth one independent draw, for estimating the mean.

    Parameters
    ----------
    draws : array_like, shape (draw,), (chain, draw) or (chain, draw, dim)

    Returns
    -------
    float or ndarray, shape (dim,)

    Examples
    --------
    >>> x = np.random.default_rng(1).normal(size=(4, 5000)).repeat(10, axis=1)
    >>> print(f"{autocorrelation_time(x):.0f}")
    10
    """
    x = _as_chains(draws)
    (effective,) = _convergence.each_coordinate(x, [_convergence.ess_mean], False)
    return x.shape[0] * x.shape[1] / effective


def rhat(draws: ArrayLike, method: str = "rank") -> Any:
    """R-hat: the spread of all the draws over the spread within a chain.

    It is near 1 when the chains agree. Distrust a run in which it exceeds 1.01.

    Parameters
    ----------
    draws : array_like, shape (draw,), (chain, draw) or (chain, draw, dim)
    method : {"rank", "classic"}
        "rank" splits each chain in two and compares the ranks of the draws and of their
        distances from the median. "classic" is Gelman and Rubin's statistic on the
        chains as they are, and needs two or more.

    Returns
    -------
    float or ndarray, shape (dim,)

    Examples
    --------
    >>> x = np.random.default_rng(1).normal([[0], [2]], 1, size=(2, 10_000))
    >>> print(f"{rhat(x, 'classic'):.1f}")
    1.7
    """
    _inputs.one_of(method, "method", "rank", "classic")
    x = _as_chains(draws)
    if method == "classic" and len(x) < 2:
        raise ValueError(
            'The classic R-hat needs two or more chains. Use method="rank".'
        )
    statistic = getattr(_convergence, f"rhat_{method}")
    return _convergence.each_coordinate(x, [statistic], False)[0]


def _as_chains(draws: ArrayLike) -> Array:
    x = _inputs.chains(draws)
    if len(x) > x.shape[1] and len(x) > 1:
        warnings.warn(
            f"draws has {len(x)} chains of only {x.shape[1]} draws. The axes should be "
            "(chain, draw, dim): are they swapped? For one chain of vectors, pass "
            "draws[None].",
            stacklevel=3,
        )
    return x
