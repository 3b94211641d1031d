"""What the estimators share: checked outputs, and sums of independent estimates."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from mcbook._core import _inputs
from mcbook._core._inputs import Array
from mcbook.estimation import Estimate


def outputs(values: ArrayLike, name: str) -> Array:
    """One number per draw, and enough of them for a standard error."""
    y = _inputs.finite(values, name)
    if y.ndim != 1 or len(y) < 2:
        raise ValueError(
            f"{name} must hold one number for each of at least 2 draws, not shape "
            f"{y.shape}."
        )
    return y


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
