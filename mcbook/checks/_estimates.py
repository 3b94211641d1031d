"""Compare an estimate with an exact answer."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mcbook._core import _inputs
from mcbook.estimation import Estimate

_LIMIT = 4  # standard errors: a right answer is further off once in 16,000 checks
_MOST_LINES = 6


def check(estimate: Estimate, exact: ArrayLike | Estimate, label: str = "") -> None:
    """Print an estimate beside the exact answer, and fail if they disagree.

    Parameters
    ----------
    estimate : Estimate
        One estimate or an array of them. Of a long array only the worst is printed.
    exact : float, array_like or Estimate
        The exact answer. An ``Estimate`` is an independent reference with an error
        of its own, which is allowed for.
    label : str, optional
        What was estimated.

    Raises
    ------
    AssertionError
        If any estimate is more than 4 standard errors from its exact value, or has
        no finite standard error. For a probability, the standard error is no less than
        the exact value implies, so that seeing no event need not be a failure.

    Examples
    --------
    >>> check(Estimate(3.139, 0.016, 10_000), np.pi, "area")
    area: 3.139 ± 0.016, exact 3.14159 (0.2 standard errors apart)
    """
    if not isinstance(estimate, Estimate):
        raise TypeError(
            "check needs an Estimate first and the exact value second, not a "
            f"{type(estimate).__name__}. For independent draws, pass estimate(values)."
        )
    reference = exact if isinstance(exact, Estimate) else None
    truth = _inputs.finite(
        exact.value if isinstance(exact, Estimate) else exact, "exact"
    )
    shape = np.shape(estimate.value)
    if truth.shape not in ((), shape):
        raise ValueError(f"The estimate has shape {shape} but exact has {truth.shape}.")
    truth = np.broadcast_to(truth, shape)
    own_error = np.broadcast_to(reference.stderr if reference else 0.0, shape)

    # A few events, or none, say little about their own scatter. The exact value does.
    binomial = np.sqrt(np.maximum(truth * (1 - truth), 0)) / np.sqrt(estimate._trials)
    stderr = np.hypot(
        np.where(binomial > estimate.stderr, binomial, estimate.stderr), own_error
    )
    gap = np.abs(estimate.value - truth)
    with np.errstate(divide="ignore", invalid="ignore"):
        # An estimator with no variance is still subject to rounding.
        z = np.where(gap <= 1e-13 * np.abs(truth), 0.0, gap / stderr)
    z = np.where(np.isfinite(stderr) & ~np.isnan(z), z, np.inf)

    def line(i: tuple[Any, ...]) -> str:
        name = label + (str([int(k) for k in i]) if i else "")
        against = (
            f"reference {Estimate(truth[i], own_error[i], 0)}"
            if reference
            else f"exact {truth[i]:z.{_digits(truth[i], stderr[i])}g}"
        )
        return (
            f"{name + ': ' if name else ''}{estimate[i] if i else estimate}, {against} "
            f"({z[i]:.1f} standard errors apart)"
        )

    worst = np.unravel_index(z.argmax(), shape)
    if z.size <= _MOST_LINES:
        print("\n".join(line(i) for i in np.ndindex(shape)))
    else:
        print(f"worst of {z.size}, {line(worst)}")
    if not np.isfinite(stderr[worst]):
        raise AssertionError(f"{line(worst)}: there is no error bar to judge it by.")
    if z[worst] > _LIMIT:
        raise AssertionError(f"{line(worst)}: too far to be chance.")


def _digits(exact: float, stderr: float) -> int:
    """Six, or as many as it takes to compare with a finer error bar."""
    if not (exact and 0 < stderr < np.inf):
        return 6
    needed = np.floor(np.log10(abs(exact))) - np.floor(np.log10(stderr)) + 2
    return int(np.clip(needed, 6, 12))
