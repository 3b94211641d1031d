"""Spread the draws evenly: stratified sampling."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mcbook._core import _doubts, _inputs, _labels
from mcbook._core._inputs import Array
from mcbook.estimation import Estimate, _as_probability, _average
from mcbook.variance._combine import outputs, weighted_sum

_MANY = 50  # strata so fine that the outputs, pooled, show the shape of the tail


def allocate(
    n: int, probabilities: ArrayLike, sd: ArrayLike | None = None, *, minimum: int = 2
) -> Array:
    """Share n draws among strata, in proportion to ``probabilities * sd``.

    Parameters
    ----------
    n : int
        The number of draws in all.
    probabilities : array_like, shape (k,)
        The probability of each stratum.
    sd : array_like, shape (k,), optional
        The standard deviation of the output within each, for Neyman's optimal
        allocation. Without it the allocation is proportional.
    minimum : int
        The fewest draws that a stratum gets. An error bar needs 2.

    Returns
    -------
    ndarray of int, shape (k,)
        Whole numbers that sum to n.

    Examples
    --------
    >>> allocate(100, [0.5, 0.3, 0.2])
    array([50, 30, 20])
    >>> allocate(100, [0.5, 0.3, 0.2], sd=[0, 1, 2])
    array([ 2, 42, 56])
    """
    n, minimum = _inputs.count(n), _inputs.count(minimum, "minimum", minimum=2)
    probabilities, sd = _labels.together(probabilities=probabilities, sd=sd)
    shares = p = _probabilities(probabilities)
    if n < minimum * len(p):
        raise ValueError(
            f"{len(p)} strata need at least {minimum * len(p)} draws, not {n}. Use more "
            "draws or fewer strata."
        )
    if sd is not None:
        sd = _inputs.finite(sd, "sd")
        if sd.shape != p.shape or (sd < 0).any():
            raise ValueError(f"sd must hold {len(p)} numbers, none negative.")
        shares = p * sd if sd.any() else p

    # Raise the smallest strata to the minimum, and share what is left among the rest.
    ideal, raised = n * shares / shares.sum(), np.zeros(len(p), dtype=bool)
    while (short := ideal < minimum - 1e-9).any():
        raised |= short
        left = n - minimum * raised.sum()
        ideal = np.where(raised, minimum, left * shares / shares[~raised].sum())
    counts = np.floor(ideal + 1e-9).astype(int)
    counts[np.argsort(counts - ideal, kind="stable")[: n - counts.sum()]] += 1
    return counts


def stratified(values: Sequence[ArrayLike], probabilities: ArrayLike) -> Estimate:
    """Estimate a mean from independent draws within each of k strata.

    Parameters
    ----------
    values : sequence of k array_like
        The outputs in each stratum: two or more, and not necessarily equally many.
    probabilities : array_like, shape (k,)
        The probability of each stratum.

    Returns
    -------
    Estimate

    Examples
    --------
    >>> stratified([[0, 2], [10, 10, 10]], [0.75, 0.25])
    Estimate(3.25 ± 0.75, n=5)
    """
    values, probabilities = _labels.together(values=values, probabilities=probabilities)
    p = _probabilities(probabilities)
    if len(values) != len(p):
        raise ValueError(
            f"There are {len(p)} probabilities but {len(values)} groups of values. Give "
            "one sequence of outputs for each stratum."
        )
    groups = [outputs(y, f"Stratum {j}") for j, y in enumerate(values)]
    means = [_average(y) for y in groups]
    result, pooled = weighted_sum(means, p), np.concatenate(groups)[:, None]
    weights = p / [len(y) for y in groups]  # of one draw
    if indicator := _doubts.is_indicator(pooled)[0]:
        errors = [w * (y - y.mean()) for w, y in zip(weights, groups, strict=True)]
        doubt = _doubts.few_events(np.concatenate(errors)[:, None] / weights.max())
        unseen = weights * [mean.stderr == 0 for mean in means]
        if not doubt and unseen.max() > result.stderr / 2:
            doubt = (
                f"All the draws in stratum {unseen.argmax()} had one outcome, and a single "
                "other would change the estimate by more than half its standard error. "
                "Unless that cannot happen, give the stratum more draws."
            )
    elif len(groups) >= _MANY:
        doubt = _doubts.all_equal(pooled) or _doubts.of_tails(pooled)
    else:  # judge the strata that make most of the error
        large = p * [mean.stderr for mean in means] > result.stderr / 3
        doubts = (
            _doubts.of_tails(groups[j][:, None], 3) for j in np.flatnonzero(large)
        )
        doubt = _doubts.all_equal(pooled) or next(filter(None, doubts), None)
    _doubts.warn(_doubts.repeated(pooled) or doubt)
    return _as_probability(result, indicator, 1 / weights.max())


def _probabilities(values: ArrayLike) -> Array:
    p = _inputs.probabilities(values, "probabilities")
    if p.ndim != 1 or not p.all():
        raise ValueError("probabilities must hold one positive number per stratum.")
    return p
