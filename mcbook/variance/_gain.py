"""How much a method gains over plain Monte Carlo, when the exact answer is known."""

import numpy as np
from numpy.typing import ArrayLike

from mcbook._core import _inputs
from mcbook.estimation import Estimate, estimate
from mcbook.variance._combine import outputs


def measured_gain(errors: ArrayLike, plain_variance: float) -> Estimate:
    """Estimate the variance of plain Monte Carlo over a method's mean squared error.

    It judges a method by the errors that it makes, not by its own error bars, so any bias
    counts against it. The gain has the relative standard error of that mean square.

    Parameters
    ----------
    errors : array_like, shape (repeats,)
        The method's estimate minus the exact answer, in independent repetitions.
    plain_variance : float
        The variance of a plain average that costs as much as one repetition.

    Returns
    -------
    Estimate

    Examples
    --------
    >>> measured_gain([0.1, -0.1, 0.2, -0.2], 1.0)
    Estimate(40 ± 14, n=4)
    """
    plain = _inputs.number(plain_variance, "plain_variance", positive=True)
    squares = np.square(outputs(errors, "errors"))
    if not squares.any():
        raise ValueError("Every error is zero, so there is no finite gain to estimate.")
    mse = estimate(squares)
    gain = plain / mse.value
    return Estimate(gain, gain * mse.stderr / mse.value, mse.n, dof=mse.dof)
