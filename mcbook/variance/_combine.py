"""What the estimators share: checked outputs, sums of estimates, and doubts about them."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mcbook._core import _doubts, _inputs
from mcbook._core._inputs import Array
from mcbook.estimation import Estimate, _as_probability


def outputs(values: ArrayLike, name: str) -> Array:
    """One number per draw, and enough of them for a standard error."""
    y = _inputs.finite(values, name)
    if y.ndim != 1 or len(y) < 2:
        raise ValueError(
            f"{name} must hold one number for each of at least 2 draws, not shape "
            f"{y.shape}."
        )
    return y


def vetted(result: Estimate, y: Array, terms: Array, trials: float) -> Estimate:
    """The result from outputs y, with a warning if its error bar is in doubt.

    That came from the scatter of the ``terms``. If the outputs are zeros and ones, the
    result is a probability, and with no scatter it is worth that many ``trials``.
    """
    indicator = _doubts.is_indicator(y)
    y, terms = y.reshape(len(y), -1), terms.reshape(len(terms), -1)
    # A method can remove all the variance, and leave only rounding errors.
    judged = ~np.ravel(indicator) & (np.ptp(terms, axis=0) > 1e-9 * np.ptp(y, axis=0))
    _doubts.warn(
        _doubts.all_equal(y)
        or _doubts.repeated(y)
        or _doubts.few_events((terms - terms.mean(axis=0))[:, np.ravel(indicator)])
        or _doubts.of_tails(terms[:, judged])
    )
    return _as_probability(result, indicator, trials)


def weighted_sum(parts: Sequence[Estimate], weights: ArrayLike = 1.0) -> Estimate:
    """A sum of independent estimates, with Satterthwaite's degrees of freedom."""
    value, stderr, dof = np.array([(p.value, p.stderr, p.dof) for p in parts]).T
    errors = np.multiply(weights, stderr)
    total = math.hypot(*errors)
    return Estimate(
        np.multiply(weights, value).sum(),
        total,
        sum(part.n for part in parts),
        dof=1 / np.sum((errors / total) ** 4 / dof) if total else dof.sum(),
    )
