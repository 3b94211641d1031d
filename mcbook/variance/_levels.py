"""Let cheap models do most of the work: multi-fidelity and multilevel estimators."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._core import _doubts, _inputs, _labels
from mcbook._core._inputs import Array, Seed
from mcbook.estimation import Estimate, _as_probability, _average, estimate
from mcbook.variance._combine import outputs, weighted_sum
from mcbook.variance._controls import Regression

_BATCH = 20_000  # the most draws asked for at once, since each may need a whole path


def multifidelity(y: ArrayLike, z: ArrayLike, z_extra: ArrayLike) -> Estimate:
    """Estimate the mean of a costly model, with a cheap one as its control variate.

    The cheap model's mean is estimated from all of its runs, and the standard error
    allows for that. The result's ``n`` counts the runs of the costly model.

    Parameters
    ----------
    y, z : array_like, shape (n,)
        The costly and the cheap model, run on the same inputs.
    z_extra : array_like, shape (m,)
        The cheap model on further inputs, independent of those.

    Returns
    -------
    Estimate

    Examples
    --------
    >>> print(f"{multifidelity([2, 4, 6], [1, 2, 3], [3, 4, 5]).value:.4f}")
    6.0000
    """
    y, z = _labels.together(y=y, z=z)
    z = outputs(z, "z")
    fit, cheap = Regression(y, z), estimate(np.r_[z, outputs(z_extra, "z_extra")])
    # The residuals are uncorrelated with z, so the two errors add in squares.
    noise = replace(cheap, value=0.0)
    total = weighted_sum([fit.at(cheap.value), noise], [1, *fit.coefficients])
    return fit.vetted(replace(total, n=len(z)))


@dataclass(frozen=True, repr=False, eq=False)
class MultilevelEstimate(Estimate):
    """The `Estimate` that `multilevel` returns, with what it spent on each level.

    Attributes
    ----------
    means, variances : ndarray, shape (levels,)
        The average and the sample variance of each level's corrections.
    counts : ndarray of int, shape (levels,)
        How many were drawn.
    cost : float
        The cost of them all.
    """

    means: Array
    variances: Array
    counts: Array
    cost: float


def multilevel(
    correction: Callable[..., Any],
    costs: ArrayLike,
    tolerance: float,
    *,
    pilot: int = 100,
    rng: Seed = None,
) -> MultilevelEstimate:
    """Estimate the mean of the finest of a series of models, as a sum of corrections.

    Draws are shared among the levels in proportion to ``sqrt(variance / cost)``, as by
    Giles (2008), and added until the standard error is small enough. That error is
    statistical only: the finest model's own bias is not in it.

    Parameters
    ----------
    correction : callable
        ``correction(level, n, rng)`` returns n independent values: of the coarsest model
        at level 0, and above that of this level's model minus the one below, both run
        on the same random input.
    costs : array_like, shape (levels,)
        The cost of one such value at each level, in any unit.
    tolerance : float
        The standard error to reach.
    pilot : int
        The number of draws that each level starts with.
    rng : int, Generator or None
        The source of randomness.

    Returns
    -------
    MultilevelEstimate

    Examples
    --------
    >>> def correction(level, n, rng):
    ...     return rng.normal(1, 1, n) / 2**level
    >>> result = multilevel(correction, [1, 2, 4], 0.01, rng=1)
    >>> print(f"{result.value:.0f}", result.stderr <= 0.01)
    2 True
    """
    costs, rng = _inputs.finite(costs, "costs"), np.random.default_rng(rng)
    goal = _inputs.number(tolerance, "tolerance", positive=True)
    if costs.ndim != 1 or costs.size == 0 or (costs <= 0).any():
        raise ValueError("costs must hold one positive number for each level.")
    if not callable(correction):
        raise TypeError("correction must be a function of (level, n, rng).")
    draw = _inputs.rng_last(correction)

    def more(level: int, n: int) -> Array:
        name = f"correction at level {level}"
        batch = _inputs.draws_from(lambda n, rng: draw(level, n, rng), n, rng, name)
        if batch.ndim != 1:
            raise ValueError(f"{name} must return shape ({n},), not {batch.shape}.")
        return batch

    values = [np.empty(0)] * len(costs)
    wanted = np.full(len(costs), _inputs.count(pilot, "pilot", minimum=2))
    while True:
        for level, have in enumerate(values):
            starts = range(len(have), wanted[level], _BATCH)
            batches = [more(level, min(_BATCH, wanted[level] - i)) for i in starts]
            values[level] = np.concatenate([have, *batches])
        levels = [_average(level) for level in values]
        total = weighted_sum(levels)
        sd = np.array([level.stderr * level.n**0.5 for level in levels])
        if total.stderr <= goal:
            break
        best = sd / goal / np.sqrt(costs) * (sd / goal @ np.sqrt(costs))
        _inputs.fits_in_memory(3, int(min(best.sum(), 1e30)))
        # A little over, so that the loop ends; but trust a few draws only so far.
        wanted = np.clip(np.ceil(1.01 * best), wanted, 10 * wanted).astype(int)

    for level in np.flatnonzero(sd == 0).tolist():
        warnings.warn(
            f"All {wanted[level]} corrections at level {level} were equal. If they are "
            "only seldom different, the estimate and its error bar miss that level: "
            "raise pilot.",
            stacklevel=2,
        )
    for level in np.flatnonzero(sd > 0).tolist():
        y = values[level][:, None]
        if doubt := _doubts.repeated(y) or _doubts.of_tails(y, len(costs)):
            _doubts.warn(f"At level {level}: {doubt}")
    means, cost = np.array([level.value for level in levels]), float(wanted @ costs)
    result = MultilevelEstimate(
        total.value, total.stderr, total.n, means, sd**2, wanted, cost, dof=total.dof
    )
    # A probability has zeros and ones at level 0, and their differences above.
    is_probability = _doubts.is_indicator(np.r_[values[0], np.abs(np.hstack(values))])
    if is_probability:
        errors = np.hstack([(y - y.mean()) / len(y) for y in values])
        _doubts.warn(_doubts.few_events(errors[:, None] * wanted.min()))
    # The sum counts no events of its own, so with any spread it has the usual interval.
    trials = np.inf if total.stderr else wanted.min()
    return _as_probability(result, is_probability, trials, exactly=True)
